// The manual's links, and the paths by which pages and code name each other, must survive renames.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../codegen/package-root.ts';

const SOURCE_FOLDERS = [
  'bench',
  'boards',
  'codegen',
  'embed',
  'firmware',
  'host',
  'scripts',
  'test',
];

const read = (path) => readFileSync(packagePath(path), 'utf8');
const exists = (path) => existsSync(packagePath(path));
const filesIn = (folder, pattern) =>
  readdirSync(packagePath(folder), { recursive: true })
    .map((name) => `${folder}/${name.replaceAll(sep, '/')}`)
    .filter((path) => pattern.test(path));
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/** A page without its code blocks, where `#` starts a comment and brackets make no link. */
const prose = (page) => read(page).replace(/^```[^]*?^```/gm, '');

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  matches(prose(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  matches(prose(page), /\]\(([^)\s]+)\)/g)
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [path, anchor] = link.split('#');
      return { page, link, anchor, target: path ? posix.join(posix.dirname(page), path) : page };
    });

/** Each match of `pattern` in `files` that is no path in the project, with the file that has it. */
function missingPaths(files, pattern) {
  const named = files.flatMap((file) =>
    matches(read(file), pattern).map((path) => ({ file, path })),
  );
  expect(named).not.toEqual([]);
  return named.filter(({ path }) => !exists(path)).map(({ file, path }) => `${file}: ${path}`);
}

const manual = filesIn('docs', /\.md$/);
const pages = [...readdirSync(packagePath()).filter((name) => name.endsWith('.md')), ...manual];

test('every relative link leads to a file, and to a heading if it names one', () => {
  const broken = pages
    .flatMap(linksOf)
    .filter(
      ({ target, anchor }) => !exists(target) || (anchor && !anchorsOf(target).includes(anchor)),
    );
  expect(broken.map(({ page, link }) => `${page}: ${link}`)).toEqual([]);
});

test('the index links to every page', () => {
  const listed = linksOf('docs/README.md').map(({ target }) => target);
  expect(manual.filter((page) => !listed.includes(page))).toEqual(['docs/README.md']);
});

test('every page that the code names exists', () => {
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    filesIn(folder, /\.(ts|js|c|h|py|json|md|ld|ino)$/),
  );
  // Files that a release wrote are never rewritten, so they may name pages as they were called then.
  const current = sources.filter((path) => !/^test\/released\/.*\//.test(path));
  expect(missingPaths(current, /(?<![\w/])(docs\/[\w/-]+\.(?:md|png))/g)).toEqual([]);
});

test('every source path that a page names exists', () => {
  const path = `(?:${SOURCE_FOLDERS.join('|')})/[\\w./-]*`;
  const inBackticks = new RegExp(`\`(${path})\``, 'g');
  // A command may name a folder of the user's own, so there only files with an extension count.
  const inCommand = new RegExp(` (${path}\\.\\w+)(?=\\s)`, 'g');
  expect([...missingPaths(pages, inBackticks), ...missingPaths(pages, inCommand)]).toEqual([]);
});
