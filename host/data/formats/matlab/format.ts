// Reads a MAT-file as a recording: an EEGLAB dataset, or any matrix of samples.

import type { RecordingFormat } from '../../recordings/format.ts';
import { eeglabSampleFiles, readEeglab, readEeglabFields } from './eeglab.ts';
import { isMatFile, matVersion, readMatFile } from './file.ts';
import { readWorkspace } from './workspace.ts';

export const matlabFormat: RecordingFormat = {
  name: 'MATLAB',
  recognises: isMatFile,
  linkedFiles: eeglabSampleFiles,
  async read(source) {
    const { path, bytes } = source;
    const eeglab = await readEeglabFields(path, await readMatFile(path, { wanted: () => false }));
    if (eeglab) return readEeglab(source, eeglab);
    const recording = await readWorkspace(source, await readMatFile(path));
    return { ...recording, format: `MATLAB ${matVersion(bytes)}` };
  },
};
