import type { ModuleWriter } from '../../generate/module-writer.ts';

/** The first arguments of a kernel that takes the newest block of the first `rows` channels. */
export function blockArguments(writer: ModuleWriter, rows: number): string {
  writer.use('stream', 'HISTORY_SAMPLES', 'blockOf');
  writer.useSettings('BLOCK_SAMPLES');
  const channels = writer.constant('electrode count', rows, 'The channels that carry EEG.');
  return `blockOf(0), BLOCK_SAMPLES, ${channels}, HISTORY_SAMPLES`;
}
