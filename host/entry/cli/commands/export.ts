import { join } from 'node:path';
import { exportLibrary, readExportable } from '../../../tasks/c-export/library.ts';
import { modelId } from '../../../tasks/c-export/model-source.ts';
import {
  encodeWearerProfileFile,
  wearerProfileFromRest,
} from '../../../tasks/c-export/wearer-profile-file.ts';
import { openSegments } from '../../../pipeline/extraction/signals.ts';
import { InputError } from '../../../support/errors.ts';
import { writeFileAtomically } from '../../../support/files.ts';
import { counted, grouped } from '../../../support/text/format.ts';
import { SYNTHETIC_NOTE } from '../../../data/datasets/dataset.ts';
import { datasetOptions, guardOutput } from '../inputs.ts';
import type { CommonOptions, DataOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

interface OutputOptions extends CommonOptions {
  output: string;
}

export async function exportCommand(
  source: string,
  options: OutputOptions & { inputRate?: number },
): Promise<void> {
  const { output } = options;
  if (output === '') throw new InputError('--output is empty. Name a folder.');
  const bundle = await readExportable(source, terminal);
  const { recipe, channels, sampleRate } = bundle.plan;
  const { inputRate = sampleRate } = options;
  const { id, needs } = await exportLibrary(bundle, output, {
    source,
    inputRate,
    reporter: terminal,
  });
  const { synthetic } = bundle.provenance;
  const { memoryBytes, stackBytes } = needs.bits32;
  const imageBytes = bundle.image.length;
  const facts = {
    recipe,
    synthetic,
    channels,
    sampleRate,
    inputRate,
    imageBytes,
    memoryBytes,
    stackBytes,
  };
  terminal.result(options, { output, modelId: id, ...facts }, [
    `Wrote ${output}: ${recipe} as a C library, for CMake and Arduino`,
    `Input: ${channels.join(', ')} at ${inputRate} Hz` +
      (inputRate === sampleRate ? '' : `, converted to ${sampleRate}`),
    `The model takes ${grouped(imageBytes)} bytes of flash; on a 32-bit core, up to ` +
      `${grouped(memoryBytes)} of memory and ${grouped(stackBytes)} of stack`,
    ...(synthetic ? [SYNTHETIC_NOTE] : []),
    `Start with ${join(output, 'README.md')}`,
  ]);
}

export async function baseline(
  source: string,
  path: string,
  options: OutputOptions & DataOptions,
): Promise<void> {
  const { output } = options;
  const { segments, files } = await openSegments(path, datasetOptions(options));
  if (segments[0].file !== path)
    throw new InputError(`${path} is a dataset. Name one recording of the wearer at rest.`);
  await guardOutput(output, [source, ...files]);
  const bundle = await readExportable(source, terminal);
  const measured = await wearerProfileFromRest(bundle, segments[0], { source, reporter: terminal });
  const id = modelId(bundle, source);
  const file = encodeWearerProfileFile(measured, id);
  await writeFileAtomically(output, file);
  const windows = measured.calibration?.windows ?? 0;
  terminal.result(options, { output, modelId: id, windows, bytes: file.length }, [
    `Wrote ${output}: ${grouped(file.length)} bytes, from ${counted(windows, 'window')} at rest`,
  ]);
}
