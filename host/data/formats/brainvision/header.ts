// Parses BrainVision's INI files, and finds the data and marker files that the header names.

import { dirname, parse, win32 } from 'node:path';
import { InputError } from '../../../support/errors.ts';
import { findInFolder } from '../../../support/list-files.ts';
import { decodeText } from '../../../support/text/decode.ts';
import { quoted } from '../../../support/text/hints.ts';
import { damaged } from '../../recordings/format.ts';

export const BRAINVISION_KIND = 'BrainVision recording';

/** The settings of a header or marker file. Sections and keys are in lower case. */
export class Settings {
  readonly codePageAssumed: boolean;
  private readonly sections = new Map<string, Map<string, string>>();

  constructor(
    readonly path: string,
    bytes: Buffer,
  ) {
    const { text, codePageAssumed } = decodeText(bytes);
    this.codePageAssumed = codePageAssumed;
    let section = new Map<string, string>();
    for (const [line] of text.matchAll(/^[^;\n].*/gm)) {
      const title = /^\[(.*)\]$/.exec(line.trim())?.[1].toLowerCase();
      const equals = line.indexOf('=');
      if (title) this.sections.set(title, (section = this.sections.get(title) ?? new Map()));
      else if (equals > 0) {
        section.set(line.slice(0, equals).trim().toLowerCase(), line.slice(equals + 1).trim());
      }
    }
  }

  has(section: string): boolean {
    return this.sections.has(`${section} infos`);
  }

  text(section: string, key: string): string | undefined {
    return this.sections.get(`${section} infos`)?.get(key.toLowerCase());
  }

  values(section: string): string[] {
    return [...(this.sections.get(`${section} infos`)?.values() ?? [])];
  }

  /** One of `choices`. The first is the format's default. */
  choice(section: string, key: string, choices: string[]): string {
    const value = this.text(section, key)?.toUpperCase() ?? choices[0];
    if (choices.includes(value)) return value;
    throw new InputError(
      `${this.path} has ${key} ${quoted(value)}, and eegforge reads only ${choices.join(', ')}. ` +
        'Export it in such a form.',
    );
  }

  number(
    section: string,
    key: string,
    isValid: (value: number) => boolean,
    fallback = NaN,
  ): number {
    const text = this.text(section, key);
    const value = text ? Number(text.replace(',', '.')) : fallback;
    if (isValid(value)) return value;
    throw this.damaged(`its ${key} is ${text ? quoted(text) : 'missing'}`);
  }

  damaged(cause: string): InputError {
    return damaged(this.path, BRAINVISION_KIND, cause);
  }
}

/** The fields of a channel or a marker. A comma within one is written `\1`. */
export function fieldsOf(entry: string): string[] {
  return entry.split(',').map((field) => field.replaceAll('\\1', ',').trim());
}

interface LinkedFile {
  written: string;
  /** Undefined if there is no such file. */
  path?: string;
  /** It was found by the header's own name: people rename the files without editing the header. */
  renamed: boolean;
}

/** Finds a file that the header names. It is looked for only beside the header. */
async function findLinkedFile(header: Settings, key: string): Promise<LinkedFile> {
  const stem = parse(header.path).name;
  const written = win32.basename(header.text('common', key) ?? '').replace('$b', () => stem);
  const folder = dirname(header.path);
  const named = await findInFolder(folder, written);
  const path =
    named ?? (written ? await findInFolder(folder, stem + parse(written).ext) : undefined);
  return { written, path, renamed: path !== named };
}

export function findLinkedFiles(
  header: Settings,
): Promise<[data: LinkedFile, markers: LinkedFile]> {
  return Promise.all([findLinkedFile(header, 'DataFile'), findLinkedFile(header, 'MarkerFile')]);
}
