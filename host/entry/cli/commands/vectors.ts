import { extname } from 'node:path';
import { readBundle } from '../../../device/bundles/bundle.ts';
import { openSegments } from '../../../pipeline/extraction/signals.ts';
import { counted } from '../../../support/text/format.ts';
import { edgeCases } from '../../../tasks/verification/edge-cases.ts';
import { prepareTestSignals } from '../../../tasks/verification/test-signals.ts';
import { makeVectors, writeVectors } from '../../../tasks/verification/vectors.ts';
import { datasetOptions, guardOutput } from '../inputs.ts';
import type { DataOptions } from '../options.ts';
import { vectorFacts } from '../summaries.ts';
import { terminal } from '../terminal.ts';

export async function vectors(
  source: string,
  path: string | undefined,
  options: DataOptions & { output?: string; windows: number },
): Promise<void> {
  const { output = `${source.slice(0, source.length - extname(source).length)}.vectors` } = options;
  const { plan } = await readBundle(source);
  const { segments } =
    path === undefined ? { segments: [] } : await openSegments(path, datasetOptions(options));
  await guardOutput(output, [source, path ?? source, ...segments.map(({ file }) => file)]);
  const recorded =
    path === undefined
      ? undefined
      : await prepareTestSignals(plan, segments, { limit: options.windows, reporter: terminal });
  const made = await makeVectors(plan, [recorded ?? [], edgeCases(plan)], terminal);
  await writeVectors(output, made);
  const facts = { output, ...vectorFacts(made), recordedWindows: recorded?.windows ?? 0 };
  terminal.result(options, facts, [
    `Wrote ${output}: ${counted(facts.windows, 'window')}, ${facts.recordedWindows} of them from recordings and the rest synthetic`,
    ...(recorded ? ['It holds those samples, so share it only as you would the recordings.'] : []),
  ]);
}
