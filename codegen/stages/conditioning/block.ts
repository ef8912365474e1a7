import type { ModuleWriter } from '../../generate/module-writer.ts';

/** The first arguments of a kernel that takes the newest block of the first `rows`, or of all. */
export function blockArguments(writer: ModuleWriter, rows?: number): string {
  writer.use('stream', 'BLOCK_STRIDE', 'newestBlock');
  writer.useSettings('BLOCK_SAMPLES');
  if (rows === undefined) writer.useSettings('CHANNEL_COUNT');
  const channels =
    rows === undefined
      ? 'CHANNEL_COUNT'
      : writer.constant('electrode count', rows, 'The channels that carry EEG.');
  return `newestBlock(), BLOCK_SAMPLES, ${channels}, BLOCK_STRIDE`;
}
