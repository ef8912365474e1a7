// Recognises XDF, the recording format of Lab Streaming Layer.

import type { RecordingFormat } from '../../recordings/format.ts';
import { XDF_MARK } from './chunks.ts';

export const xdfFormat: RecordingFormat = {
  name: 'XDF',
  recognises: (bytes) => bytes.toString('latin1', 0, XDF_MARK.length) === XDF_MARK,
  // Imported on demand, so that other formats do not pay for loading the XML parser.
  read: async (source) => (await import('./read.ts')).readXdf(source),
};
