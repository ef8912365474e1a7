import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cString } from '../../../host/tasks/c-export/model-source.ts';
import { writeFolder } from '../../../host/tasks/c-export/folder.ts';
import { expectRefusal } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const root = scratchFolder();
const MANIFEST = 'eegforge-export.json';
const FIRST = { 'src/api.h': 'one\n', 'src/same.c': 'same\n', 'src/old.c': 'old\n' };
const SECOND = { 'src/api.h': 'two\n', 'src/same.c': 'same\n', 'src/more/new.c': 'new\n' };

const write = (folder, files) => writeFolder(folder, new Map(Object.entries(files)), 'src/api.h');

async function exported(name) {
  await write(join(root, name, 'library'), FIRST);
  return join(root, name, 'library');
}

function contentsOf(folder) {
  const names = readdirSync(folder, { recursive: true }).filter(
    (name) => name !== MANIFEST && statSync(join(folder, name)).isFile(),
  );
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

test("a second export replaces the first, and leaves the user's and the unchanged files", async () => {
  const folder = await exported('again');
  writeFileSync(join(folder, 'src', 'mine.c'), 'mine');
  const { ino } = statSync(join(folder, 'src', 'same.c'));
  await write(folder, SECOND);
  expect(contentsOf(folder)).toEqual({ ...SECOND, 'src/mine.c': 'mine' });
  expect(statSync(join(folder, 'src', 'same.c')).ino).toBe(ino);
  expect(readdirSync(join(folder, '..'))).toEqual(['library']);
});

test.each(['src/api.h', 'src/old.c', 'src/more/new.c'])("the user's %s stops it", async (path) => {
  const folder = await exported(path);
  mkdirSync(join(folder, 'src', 'more'));
  writeFileSync(join(folder, path), 'mine');
  await expect(write(folder, SECOND)).rejects.toThrow(`${join(folder, path)} has changes`);
  expect(contentsOf(folder)).toEqual({ ...FIRST, [path]: 'mine' });
});

test('a checkout with other line ends has no edits', async () => {
  const folder = await exported('crlf');
  for (const path of [...Object.keys(FIRST), MANIFEST].map((name) => join(folder, name)))
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('\n', '\r\n'));
  await write(folder, SECOND);
  expect(contentsOf(folder)).toEqual({ ...SECOND, 'src/same.c': 'same\r\n' });
});

test('a failure while writing leaves the earlier export, or nothing', async () => {
  const impossible = { ...SECOND, clash: '', 'clash/file': '' };
  const folder = await exported('failure');
  await expect(write(folder, impossible)).rejects.toThrow(/^Cannot write/);
  expect(contentsOf(folder)).toEqual(FIRST);
  await expect(write(join(folder, '..', 'fresh'), impossible)).rejects.toThrow(/^Cannot write/);
  expect(readdirSync(join(folder, '..'))).toEqual(['library']);
});

test('a new repository is taken, but no folder or file in use', async () => {
  const folder = join(root, 'project');
  mkdirSync(join(folder, '.git'), { recursive: true });
  await write(folder, FIRST);
  await expect(write(join(folder, 'src'), FIRST)).rejects.toThrow(/is not an earlier export/);
  await expect(write(join(folder, 'src', 'old.c'), FIRST)).rejects.toThrow(/is a file/);
  expect(contentsOf(folder)).toEqual(FIRST);
});

test.each(['{', '{"version":2,"files":{}}', '{"version":1,"files":{"../other":[]}}'])(
  'the manifest %s is refused',
  async (text) => {
    const folder = await exported(`manifest ${text.length}`);
    writeFileSync(join(folder, MANIFEST), text);
    await expect(write(folder, SECOND)).rejects.toThrow(/is damaged, or from a later eegforge/);
  },
);

test('what is neither bundle nor model is refused, and nothing is written', async () => {
  const [notes, output] = [join(root, 'notes.txt'), join(root, 'out')];
  writeFileSync(notes, 'notes');
  await expectRefusal(['export', notes, '-o', output], 2, /notes.txt .*not an eegforge bundle/);
  expect(existsSync(output)).toBe(false);
});

test('any text comes back from its C string, which can end no string or comment', () => {
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.string({ unit: 'binary' })), (text) => {
      const inside = cString(text).slice(1, -1);
      expect(inside).toMatch(/^(\\[0-3][0-7]{2}|(?!["\\?*])[ -~])*$/);
      const bytes = inside.replace(/\\(...)/g, (_, code) => String.fromCharCode(parseInt(code, 8)));
      expect(Buffer.from(bytes, 'latin1').toString()).toBe(text);
    }),
  );
});
