import { IndentationText, Project, type SourceFile, VariableDeclarationKind } from 'ts-morph';
import type { Constant, GeneratedFunction } from './module-writer.ts';
import { commentText } from './text.ts';

/** With its indentation, a statement of this length fills 100 columns. */
const LONGEST_STATEMENT = 98;

function print(fill: (file: SourceFile) => void): string {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces },
  });
  const file = project.createSourceFile('file.ts');
  fill(file);
  return file.getFullText().trimStart();
}

export function printConstants(constants: Constant[]): string {
  const statements = constants.map(({ name, value, doc, heading }) => ({
    leadingTrivia: heading && `\n// --- ${commentText(heading)} ---\n`,
    docs: doc ? [commentText(doc)] : [],
    isExported: true,
    declarationKind: VariableDeclarationKind.Const,
    declarations: [{ name, initializer: String(value) }],
  }));
  // ts-morph indents every later line of an array, even the one that closes it.
  return print((file) => file.addVariableStatements(statements)).replaceAll('\n  ]);', '\n]);');
}

/** TypeScript allows no decorator on a function, so ts-morph has to be given it as trivia. */
export function printFunctions(functions: GeneratedFunction[], decorator?: string): string {
  const structures = functions.map(({ doc, statements, ...signature }) => ({
    leadingTrivia: decorator,
    docs: doc ? [commentText(doc)] : [],
    returnType: 'void',
    ...signature,
    statements: statements.map(wrapList).join('\n'),
  }));
  return print((file) => file.addFunctions(structures));
}

/** Imports whatever the code names of these files' exports. `files` maps a path to its text. */
export function withImports(code: string, files: Record<string, string>): string {
  const words = new Set(code.replace(/\/[/*].*/g, '').match(/\w+/g));
  const imports = Object.entries(files).flatMap(([path, text]) => {
    const exported = text.match(/(?<=^export (?:declare )?(?:function|const|let) )\w+/gm) ?? [];
    const used = exported.filter((name) => words.has(name)).sort();
    return used.length > 0 ? [wrapList(`import { ${used.join(', ')} } from '${path}';`)] : [];
  });
  return `${imports.join('\n')}\n\n${code}`;
}

/** Breaks an overlong call or import after its outer commas. A line with a comment never matches. */
function wrapList(line: string): string {
  const match = /^(\w+\(|import \{)([^;]+)([)}][^;)}]*;)$/.exec(line);
  if (!match || line.length <= LONGEST_STATEMENT) return line;
  const [, opening, list, closing] = match;
  const lines = `${list.trim()}, `.replace(/(.{1,95},|.+?,) (?![^(]*\))/g, '  $1\n');
  return `${opening}\n${lines}${closing}`;
}
