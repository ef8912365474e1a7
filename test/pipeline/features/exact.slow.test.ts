// The module equals the integer reference for every stage that galvao-knn does not have.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateModule } from '../../../codegen/module.ts';
import { compilePortableKernels, v8Engine } from '../../../bench/v8.ts';
import { toCounts } from '../../../host/pipeline/encoding.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { compare } from '../../../host/tasks/verification/compare.ts';
import { flashed } from '../../helpers/boards.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { edgeSignals, generatedEeg } from '../../helpers/signals.ts';
import { QUIET, recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';
import { EVERY_FEATURE } from './recipes.ts';

const CHANNELS = ['F3', 'F4', 'Cz'];

/** Cz stands in for an ECG. */
const preprocessing = [
  { step: 'detrend' },
  { step: 'cancelEcg', channel: 'Cz', taps: 3, adaptSeconds: 2 },
  { step: 'removeBlinks' },
  { step: 'averageReference' },
];
const portableKernels = await compilePortableKernels();
const ordinary = CHANNELS.map((_, channel) => generatedEeg(channel, 1280));
const humming = ordinary.map((samples, at) =>
  samples.map((value, i) => value + (i / 12) * Math.sin((Math.PI * (50 + 10 * at) * i) / 64)),
);
const edges = Array.from({ length: 10 }, (_, first) => edgeSignals(3, 1024, first));

async function prepare(changes) {
  const recipe = await recipeLike('galvao-knn', { ...EVERY_FEATURE, preprocessing, ...changes });
  const model = await trainModel(
    await syntheticExperiment(scratchFolder(), recipe, { channels: CHANNELS }),
    QUIET,
  );
  const plan = quantizeModel(model);
  return {
    onV8: async (flavour) =>
      v8Engine(await generateModule(plan, flavour), plan.blockSamples, portableKernels),
    onBoard: async (board, options) =>
      (await flashed(board, plan, model.provenance, options)).device,
    async check(engine, signalSets) {
      const testSignals = signalSets.map((signals, at) => ({
        name: `${at}`,
        counts: toCounts(plan, signals),
      }));
      const comparison = await compare(plan, engine, testSignals, QUIET);
      expect(comparison.firstMismatch).toBeUndefined();
      expect(comparison.windows).toBeGreaterThanOrEqual(signalSets.length);
    },
  };
}

describe('every feature and cleaner', async () => {
  const { onV8, onBoard, check } = await prepare({});

  test.each(['accelerated', 'portable'])(
    '%s, on V8 and on wasm3 under sanitizers',
    async (flavour) => {
      await check(await onV8(flavour), [ordinary, humming, ...edges]);
      await check(await onBoard('native', { flavour, sanitize: true }), [
        ordinary,
        humming,
        ...edges,
      ]);
    },
  );

  test.each([
    ['accelerated', [humming, edges[0], edges[3], edges[6], edges[9]]],
    ['portable', [edgeSignals(3, 512, 4)]],
  ])('%s, on the Cortex-M4', async (flavour, signalSets) => {
    await check(await onBoard('mps2-an386', { flavour }), signalSets);
  });
});

test('an odd window and hop, on any samples at all', async () => {
  const { onV8, check } = await prepare({
    windowSeconds: 201 / 128,
    hopSeconds: 37 / 128,
    bandFilter: { kind: 'butterworth', order: 6 },
  });
  const engine = await onV8('portable');
  const level = fc.tuple(fc.integer(), fc.nat(31)).map(([value, drop]) => (value >> drop) / 32);
  const channel = fc
    .tuple(fc.array(level, { minLength: 1, size: 'medium' }), fc.constantFrom(1, 2, 7, 90))
    .map(([levels, held]) =>
      Float64Array.from({ length: 320 }, (_, i) => levels[Math.floor(i / held) % levels.length]),
    );
  await fc.assert(
    fc.asyncProperty(fc.tuple(channel, channel, channel), (signals) => check(engine, [signals])),
    { numRuns: 20 },
  );
});
