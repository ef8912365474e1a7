import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRecording } from '../../host/recordings/read.ts';
import { scratchFolder } from '../support/scratch.ts';

export function collectingReporter() {
  const warnings: string[] = [];
  return { warnings, progress: () => undefined, warn: (text: string) => void warnings.push(text) };
}

/** Reads content through a real file, and gives each channel's values by name. */
export function contentReader(fileName: string) {
  const path = join(scratchFolder(), fileName);
  return async (content: string | Uint8Array, sampleRate?: number) => {
    writeFileSync(path, content);
    const reporter = collectingReporter();
    const { channels, ignored } = await readRecording(path, { sampleRate, reporter });
    const values = Object.fromEntries(channels.map((one) => [one.name, [...one.microvolts]]));
    return { values, ignored, rate: channels[0].sampleRate, warnings: reporter.warnings };
  };
}
