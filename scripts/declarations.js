// Writes the library's types. Each file states its own, so nothing needs to be type-checked.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

/** Follows the imports that remain in a declaration. @param {string} source @param {Set<string>} done */
export function writeDeclarations(source, done = new Set()) {
  if (done.has(source)) return;
  done.add(source);
  const { outputText, diagnostics = [] } = ts.transpileDeclaration(readFileSync(source, 'utf8'), {
    compilerOptions: { stripInternal: true, target: ts.ScriptTarget.ES2023 },
    fileName: source,
    reportDiagnostics: true,
  });
  if (diagnostics.length > 0) {
    throw new Error(
      `${source}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n')}`,
    );
  }
  const output = join('dist', 'types', source.replace(/\.ts$/, '.d.ts'));
  mkdirSync(dirname(output), { recursive: true });
  const imports = /from '(\.[^']+)\.ts'/g;
  writeFileSync(output, outputText.replace(imports, "from '$1.js'"));
  for (const [, path] of outputText.matchAll(imports))
    writeDeclarations(join(dirname(source), `${path}.ts`), done);
}
