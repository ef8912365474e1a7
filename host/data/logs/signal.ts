// Reads the BDF files that hold a log's signal.

import { existsSync } from 'node:fs';
import { FileBytes } from '../arrays/bytes.ts';
import { readEdfHeader } from '../formats/edf/header.ts';
import { isAnnotationSignal } from '../formats/edf/events.ts';
import { Records } from '../formats/edf/records.ts';
import { MAX_RECORDING_BYTES } from '../recordings/format.ts';
import { InputError } from '../../support/errors.ts';
import { readFileWithin } from '../../support/files.ts';
import type { Reporter } from '../../support/reporter.ts';
import type { Log, Stretch } from './read.ts';

/** After a power cut, the signal file may run this much longer than the log. */
const UNSYNCHRONISED_SECONDS = 2;

function requireSignal(path: string): void {
  if (existsSync(path)) return;
  throw new InputError(`${path} is missing. A log needs its .bdf files beside it; copy them too.`);
}

/** The length of a stretch's file, from its header and its size alone. */
export async function signalSeconds(path: string): Promise<number> {
  requireSignal(path);
  const file = await FileBytes.open(path);
  const { byteLength, recordBytes, records, recordSeconds } = readEdfHeader(
    await file.head(),
    path,
  );
  const held = Math.floor((file.size - byteLength) / recordBytes);
  return (records > 0 ? Math.min(records, held) : held) * recordSeconds;
}

/** Opens a stretch's file. `counts` gives the samples unscaled, exactly as the module took them. */
export async function openSignal(
  path: string,
  reporter: Reporter,
): Promise<{ seconds: number; counts(): Int32Array[] }> {
  requireSignal(path);
  const bytes = await readFileWithin(path, MAX_RECORDING_BYTES);
  const header = readEdfHeader(bytes, path);
  const records = new Records({ path, bytes, reporter }, header);
  const signals = header.signals.filter((signal) => !isAnnotationSignal(signal));
  return {
    seconds: records.count * header.recordSeconds,
    counts: () => signals.map((signal) => new Int32Array(records.countsOf(signal))),
  };
}

/** How much of a stretch's `seconds` the log covers. Beyond that, markers may be missing. */
export function loggedSeconds(
  log: Log,
  { path, elapsed, board }: Stretch,
  seconds: number,
  reporter: Reporter,
): number {
  if (!board || log.predictions.length === 0) return seconds;
  const lists = [log.predictions, log.markers, log.gaps, log.stretches];
  const logged = Math.max(...lists.map((lines) => lines.at(-1)?.elapsed ?? 0)) - elapsed;
  const slack = board.windowSeconds + board.hopSeconds + UNSYNCHRONISED_SECONDS;
  if (seconds <= logged + slack) return seconds;
  reporter.warn(
    `${log.path} ends ${Math.round(seconds - logged)} s before ${path} does, so that signal is left out. ` +
      'If the log was cut short, copy it again.',
  );
  return logged;
}
