import type { RecordingFormat } from '../../recordings/format.ts';
import { XDF_MARK } from './chunks.ts';

export const xdfFormat: RecordingFormat = {
  name: 'XDF',
  recognises: (bytes) => bytes.toString('latin1', 0, XDF_MARK.length) === XDF_MARK,
  // Only this format needs the XML parser, so only it waits for that to load.
  read: async (source) => (await import('./read.ts')).readXdf(source),
};
