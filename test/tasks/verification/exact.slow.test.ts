// The module equals the integer reference, on every runtime, for ordinary signals and bad ones.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateModule } from '../../../codegen/module.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { compilePortableKernels, v8Engine } from '../../../bench/v8.ts';
import { toCounts } from '../../../host/pipeline/encoding.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { runReference } from '../../../host/reference/integer/run.ts';
import { compare } from '../../../host/tasks/verification/compare.ts';
import { expectedRecord } from '../../../host/device/bundles/output-record.ts';
import { flashed } from '../../helpers/boards.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { EDGE_CASES, edgeSignals, generatedEeg } from '../../helpers/signals.ts';
import { QUIET, recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';

const FLAVOURS = ['accelerated', 'portable'];
const portableKernels = await compilePortableKernels();

async function trained(changes, shape) {
  const model = await trainModel(
    await syntheticExperiment(scratchFolder(), await recipeLike('galvao-knn', changes), shape),
    QUIET,
  );
  return { plan: quantizeModel(model), provenance: model.provenance };
}

async function inV8(plan, flavour) {
  return v8Engine(await generateModule(plan, flavour), plan.blockSamples, portableKernels);
}

async function expectExact(plan, engine, signalSets) {
  const testSignals = signalSets.map((signals, index) => ({
    name: `signal ${index}`,
    counts: toCounts(plan, signals),
  }));
  const { windows, mismatches, firstMismatch } = await compare(plan, engine, testSignals, QUIET);
  expect({ mismatches, firstMismatch }).toEqual({ mismatches: 0 });
  expect(windows).toBeGreaterThanOrEqual(signalSets.length);
}

describe('galvao-knn', async () => {
  const { plan, provenance } = await trained();
  const ordinary = (samples) => plan.channels.map((_, channel) => generatedEeg(channel, samples));
  const eachOnAllChannels = Object.values(EDGE_CASES).map((spoil) =>
    ordinary(1024).map((samples) => samples.map(spoil)),
  );
  const everything = [ordinary(2048), edgeSignals(14, 4096), ...eachOnAllChannels];

  test.each(FLAVOURS)('%s, on V8', async (flavour) => {
    await expectExact(plan, await inV8(plan, flavour), everything);
  });

  test.each(FLAVOURS)('%s, on wasm3 under sanitizers', async (flavour) => {
    const { device } = await flashed('native', plan, provenance, { flavour, sanitize: true });
    await expectExact(plan, device, flavour === 'portable' ? [edgeSignals(14, 1280)] : everything);
  });

  test.each([
    ['accelerated', 2048],
    ['portable', 768],
  ])('%s, on the Cortex-M4', async (flavour, samples) => {
    const { device, bundle } = await flashed('mps2-an386', plan, provenance, { flavour });
    await expectExact(plan, device, [edgeSignals(14, samples)]);
    expect((await device.status()).ramBytes).toBeLessThanOrEqual(bundle.needs.ramBytes);
  });

  test('the digests of every stage agree too', async () => {
    const counts = toCounts(plan, edgeSignals(14, 1024));
    const records = (await inV8(plan, 'portable')).stream(counts, {
      trace: true,
      words: recordLayout(plan).words,
    });
    expect([...records].map(({ words }) => words)).toEqual(
      [...runReference(plan, counts, true)].map(expectedRecord),
    );
  });
});

describe.each([
  [
    'an odd window and hop',
    { windowSeconds: 201 / 128, hopSeconds: 37 / 128, bandFilter: { kind: 'fir', taps: 32 } },
  ],
  [
    'five Euclidean neighbours, no overlap',
    { hopSeconds: 4, model: { kind: 'knn', k: 5, metric: 'euclidean' } },
  ],
  [
    'votes, and no preprocessing',
    { preprocessing: [], targets: { as: 'highLow' }, model: { kind: 'knn', k: 4 } },
  ],
])('%s', async (_, changes) => {
  const { plan, provenance } = await trained(changes, { channels: ['F3', 'F4', 'Cz'] });

  test('on the native board', async () => {
    const { device } = await flashed('native', plan, provenance);
    await expectExact(
      plan,
      device,
      [0, 3, 6, 9].map((first) => edgeSignals(3, 1024, first)),
    );
  });

  test('on any samples at all', async () => {
    const engine = await inV8(plan, 'portable');
    const held = fc.tuple(
      fc.integer(),
      fc.nat(31),
      fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 200 })),
    );
    const channel = fc.array(held, { minLength: 1, maxLength: 60, size: 'max' }).map((runs) => {
      const pattern = runs.flatMap(([value, drop, length]) =>
        new Array(length).fill((value >> drop) / 32),
      );
      return Float64Array.from({ length: 640 }, (_, i) => pattern[i % pattern.length]);
    });
    await fc.assert(
      fc.asyncProperty(fc.tuple(channel, channel, channel), (signals) =>
        expectExact(plan, engine, [signals]),
      ),
      { numRuns: 40 },
    );
  });
});
