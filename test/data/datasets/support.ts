import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { collectingReporter } from '../formats/fixtures.ts';

export async function opened(path: string, options = {}) {
  const reporter = collectingReporter();
  return { ...(await openDataset(path, { ...options, reporter })), warnings: reporter.warnings };
}

/** Writes files by their paths within a folder, and gives the folder. */
export function writeTree(folder: string, files: Record<string, string | Buffer>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** An EDF+ file of F3 at 16 Hz in one record. Its samples count up from 0 µV. */
export function countingEdf(seconds: number, annotations: [number, number, string][] = []) {
  const notes = annotations.map(
    ([onset, length, text]) => `+${onset}\x15${length}\x14${text}\x14\0`,
  );
  const noteBytes = Buffer.alloc(1024);
  noteBytes.write(`+0\x14\x14\0${notes.join('')}`);
  const fields = (width: number, ...values: unknown[]) =>
    values.map((value) => String(value).padEnd(width)).join('');
  const limits = fields(8, -32768, -32768, 32767, 32767);
  const header = [
    fields(8, 0) + fields(80, 'X', 'X') + fields(8, '01.01.26', '00.00.00', 768),
    fields(44, 'EDF+C') + fields(8, 1, seconds) + fields(4, 2),
    fields(16, 'F3', 'EDF Annotations') + fields(80, '', '') + fields(8, 'uV', ''),
    limits + limits + fields(80, '', '') + fields(8, 16 * seconds, 512) + fields(32, '', ''),
  ];
  const samples = Int16Array.from({ length: 16 * seconds }, (_, n) => n);
  return Buffer.concat([Buffer.from(header.join('')), Buffer.from(samples.buffer), noteBytes]);
}
