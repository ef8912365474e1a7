import type { Flavour } from '../codegen/generate/sources.ts';
import { generateModule } from '../codegen/module.ts';
import type { Plan } from '../codegen/plan/plan.ts';
import { compilePortableKernels, v8Engine } from './v8.ts';
import { grouped } from '../host/support/text/format.ts';
import type { Experiment } from '../host/learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../host/learning/models/model.ts';
import { compare } from '../host/tasks/verification/compare.ts';
import { prepareTestSignals, type TestSignals } from '../host/tasks/verification/test-signals.ts';
import { OPTIONS, printTable, verifyOn } from './support.ts';

const FLAVOURS: Flavour[] = ['accelerated', 'portable'];
const BOARD = 'mps2-an386';

/**
 * Makes the EMD's stopping rule so strict that it runs every sift, which gives a window's worst
 * cost.
 */
function withEverySift(plan: Plan): Plan {
  return {
    ...plan,
    sources: plan.sources.map((source) =>
      source.kind === 'modes' ? { ...source, stopRatio: 1024 } : source,
    ),
  };
}

export async function benchDevice(
  experiment: Experiment,
  title: string,
  full: boolean,
): Promise<void> {
  const model = await trainModel(experiment, OPTIONS);
  const plan = quantizeModel(model);
  const windows = (limit: number): Promise<TestSignals> =>
    prepareTestSignals(plan, experiment.dataset.trials, { ...OPTIONS, limit });
  const exactness: (string | number)[][] = [];
  const costs: (string | number)[][] = [];

  const onHost = await windows(full ? Infinity : 100);
  for (const flavour of FLAVOURS) {
    const engine = v8Engine(
      await generateModule(plan, flavour),
      plan.blockSamples,
      await compilePortableKernels(),
    );
    const results = {
      V8: await compare(plan, engine, onHost, { ...OPTIONS, totalWindows: onHost.windows }),
      'wasm3, native': await verifyOn('native', flavour, plan, model.provenance, onHost),
    };
    for (const [runtime, { windows, mismatches }] of Object.entries(results))
      exactness.push([runtime, flavour, windows, mismatches]);
    if (results.V8.mismatches > 0) process.exitCode = 1;
  }

  const runs: [string, Flavour, Plan, number][] = [
    ['accelerated', 'accelerated', plan, full ? 300 : 100],
    ['accelerated, every sift forced', 'accelerated', withEverySift(plan), 8],
    ['portable', 'portable', plan, full ? 100 : 4],
  ];
  for (const [name, flavour, variant, limit] of runs) {
    const result = await verifyOn(BOARD, flavour, variant, model.provenance, await windows(limit));
    const { mean, max } = result.instructionsPerWindow ?? { mean: NaN, max: NaN };
    exactness.push([`wasm3, ${BOARD}`, name, result.windows, result.mismatches]);
    costs.push([
      name,
      ...[mean, max, result.ramBytes, result.modelBytes, result.firmwareBytes].map(grouped),
    ]);
  }

  printTable(`${plan.recipe} on ${title}, against the integer reference`, [
    ['runtime', 'module', 'windows', 'mismatches'],
    ...exactness,
  ]);
  printTable(`Cost on ${BOARD}, run under emulation`, [
    ['module', 'instructions: mean', 'worst', 'RAM bytes', 'model bytes', 'firmware bytes'],
    ...costs,
  ]);
}
