import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist', 'types', 'build', 'coverage', 'test/**/snapshots'] },
  js.configs.recommended,
  ts.configs.strict,
  // The type checker knows Node's globals; this rule does not.
  { rules: { 'no-undef': 'off' } },
  {
    files: ['host/**/*.ts', 'codegen/**/*.ts', 'bench/**/*.ts'],
    ignores: ['codegen/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
);
