import { extname } from 'node:path';
import { openSegments } from '../data/open-dataset.ts';
import { InputError } from '../support/errors.ts';
import { DATA } from './options/groups.ts';
import type { Bundle } from './options/handles.ts';
import type { OptionsOf } from './options/tasks.ts';
import { bundleFrom } from './steps/artifacts.ts';
import { datasetOptions } from './steps/data.ts';
import { runTask, warnOfUnused } from './steps/run-task.ts';
import { edgeCases } from './verification/edge-cases.ts';
import { prepareTestSignals } from './verification/test-signals.ts';
import {
  makeVectors,
  vectorFacts,
  type VectorFacts,
  writeVectors,
} from './verification/vectors.ts';

export interface VectorsResult extends VectorFacts {
  output: string;
  /** The other windows are synthetic. */
  recordedWindows: number;
}

function defaultOutput(bundle: string | Bundle): string {
  if (typeof bundle !== 'string')
    throw new InputError('Give output, the file to write the vectors to.');
  return `${bundle.slice(0, bundle.length - extname(bundle).length)}.vectors`;
}

/** Writes golden vectors: synthetic edge cases, and some windows of the recordings at `path`. */
export function vectors(
  from: string | Bundle,
  path?: string,
  given: OptionsOf<'vectors'> = {},
): Promise<VectorsResult> {
  return runTask('vectors', given, async (options) => {
    const { output = defaultOutput(from), windows: limit, reporter } = options;
    const { plan } = (await bundleFrom(from)).bundle;
    if (path === undefined) warnOfUnused(DATA, options, 'No recording is read');
    const segments =
      path === undefined ? undefined : await openSegments(path, datasetOptions(options));
    const recorded = segments && (await prepareTestSignals(plan, segments, { limit, reporter }));
    const made = await makeVectors(plan, [recorded ?? [], edgeCases(plan)], reporter);
    await writeVectors(output, made);
    return { output, ...vectorFacts(made), recordedWindows: recorded?.windows ?? 0 };
  });
}
