import { readdir } from 'node:fs/promises';
import { dirname, join, parse, win32 } from 'node:path';
import { readHead } from '../arrays/bytes.ts';
import { eeglabSampleFile } from './matlab/eeglab.ts';
import { isMatFile } from './matlab/file.ts';
import { decodeText } from '../../support/text/decode.ts';

/** Those that the header names, and those of its own name, which serve a renamed recording. */
async function brainVisionFiles(file: string, header: string): Promise<string[]> {
  const written = [...header.matchAll(/^\s*(?:Data|Marker)File\s*=(.*)$/gim)].map(([, name]) =>
    win32.basename(name.trim()),
  );
  const own = ['.eeg', '.dat', '.vmrk'].map((ending) => parse(file).name + ending);
  const wanted = [...written, ...own].map((name) => name.toLowerCase());
  const names = (await readdir(dirname(file))).filter((name) =>
    wanted.includes(name.toLowerCase()),
  );
  return names.sort().map((name) => join(dirname(file), name));
}

/** The files beside a recording that hold its samples or its markers. */
export async function linkedFilesOf(file: string): Promise<string[]> {
  const head = await readHead(file);
  if (isMatFile(head)) return [(await eeglabSampleFile(file)) ?? []].flat();
  const { text } = decodeText(head);
  return /^\s*Brain ?Vision /i.test(text) ? brainVisionFiles(file, text) : [];
}
