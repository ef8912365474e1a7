import { readEdfHeader } from '../../recordings/edf/header.ts';
import { isAnnotationSignal } from '../../recordings/edf/events.ts';
import { Records } from '../../recordings/edf/records.ts';
import { MAX_RECORDING_BYTES } from '../../recordings/format.ts';
import { readFileWithin } from '../../support/files.ts';
import type { Reporter } from '../../support/reporter.ts';

/** A stretch's file. Its samples are as stored, which is as the module took them. */
export async function openSignal(
  path: string,
  reporter: Reporter,
): Promise<{ seconds: number; counts(): Int32Array[] }> {
  const bytes = await readFileWithin(path, MAX_RECORDING_BYTES);
  const header = readEdfHeader(bytes, path);
  const records = new Records({ path, bytes, reporter }, header);
  const signals = header.signals.filter((signal) => !isAnnotationSignal(signal));
  return {
    seconds: records.count * header.recordSeconds,
    counts: () => signals.map((signal) => new Int32Array(records.countsOf(signal))),
  };
}
