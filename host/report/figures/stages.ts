// Instructions by stage. A board counts only whole windows, so the plan is built up a stage at a
// time, and a stage costs what it adds to the count. The costs therefore sum to the whole.

import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Board } from '../../boards/board.ts';
import { startEmulator } from '../../boards/emulator.ts';
import { buildPlan } from '../../bundles/build.ts';
import type { Bundle } from '../../bundles/bundle.ts';
import { connect, type Device } from '../../device/device.ts';
import type { Study } from '../../learning/examples.ts';
import { mean } from '../../reference/float/statistics.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import type { Stimulus } from '../../verify/compare.ts';
import { prepareStimuli } from '../../verify/stimuli.ts';

export interface Stage {
  name: string;
  role: 'input' | 'conditioning' | 'source' | 'measure' | 'asymmetry' | 'model';
}

export interface StageCosts {
  /** Each count is a mean over this many. */
  windows: number;
  stages: (Stage & { instructions: number })[];
}

/** A board that holds a bundle. */
export interface Deployment {
  device: Device;
  board: Board;
  bundle: Bundle;
}

const STREAMED_WINDOWS = 3;

function kindsOf(stages: { kind: string }[]): string[] {
  return [...new Set(stages.map(({ kind }) => kind))];
}

/** The plan's features, with only these kinds of source and of measure at work. */
function analysing(plan: Plan, sources: string[], measures: string[]): Plan {
  const groups = plan.groups.map(({ channels, analyses }) => ({
    channels,
    analyses: analyses
      .filter(({ source }) => sources.includes(plan.sources[source].kind))
      .map(({ source, parts }) => ({
        source,
        parts: parts.map((part) => part.filter((at) => measures.includes(plan.measures[at].kind))),
      })),
  }));
  return { ...plan, groups, derived: [], heads: [] };
}

/** Each stage with the plan that ends in it. The last is the whole plan. */
export function growingPlans(plan: Plan): (Stage & { plan: Plan })[] {
  const [sources, measures] = [kindsOf(plan.sources), kindsOf(plan.measures)];
  const bare = analysing(plan, [], []);
  const names = (stages: { name: string }[]): string => stages.map(({ name }) => name).join(', ');
  const steps: ReturnType<typeof growingPlans> = [
    { role: 'input', name: 'windowing, signal quality', plan: { ...bare, conditioning: [] } },
  ];
  if (plan.conditioning.length > 0)
    steps.push({ role: 'conditioning', name: names(plan.conditioning), plan: bare });
  sources.forEach((kind, at) => {
    const name = names(plan.sources.filter((source) => source.kind === kind));
    steps.push({ role: 'source', name, plan: analysing(plan, sources.slice(0, at + 1), []) });
  });
  measures.forEach((name, at) => {
    const measured = analysing(plan, sources, measures.slice(0, at + 1));
    steps.push({ role: 'measure', name, plan: measured });
  });
  if (plan.derived.length > 0)
    steps.push({ role: 'asymmetry', name: 'left against right', plan: { ...plan, heads: [] } });
  const models = kindsOf(plan.heads.map(({ model }) => model)).join(', ');
  return [...steps, { role: 'model', name: `${models}, with its scaling`, plan }];
}

/** A stream's first window takes in more than a hop, so it counts only where there is no other. */
async function countWindows(device: Device, { counts }: Stimulus): Promise<number[]> {
  const costs: number[] = [];
  for await (const { instructions } of device.stream(counts, { words: 0 })) {
    if (instructions === undefined) throw new Error('This board counts no instructions');
    costs.push(instructions);
  }
  return costs.length > 1 ? costs.slice(1) : costs;
}

/** On an emulator of its own, so that no board loses its model. */
async function countPlans(
  plans: Plan[],
  { board, bundle }: Deployment,
  stimulus: Stimulus,
  reporter: Reporter,
): Promise<number[][]> {
  const emulator = await startEmulator(board);
  let device: Device | undefined;
  try {
    device = await connect(emulator.port);
    const counts: number[][] = [];
    for (const plan of plans) {
      reporter.progress('Report: counting instructions by stage', counts.length, plans.length);
      const reduced = await buildPlan(plan, bundle.provenance, board, bundle.flavour);
      await device.flash(reduced.bundle.image, 'a part of the pipeline');
      counts.push(await countWindows(device, stimulus));
    }
    return counts;
  } finally {
    await device?.close();
    await emulator.stop();
  }
}

export async function measureStages(
  { examples }: Study,
  deployment: Deployment,
  reporter: Reporter,
): Promise<StageCosts> {
  const { plan } = deployment.bundle;
  const { trial } = examples.reduce((a, b) => (b.windowsInTrial > a.windowsInTrial ? b : a));
  const reading = { limit: STREAMED_WINDOWS, reporter: silentReporter };
  const stimuli = await prepareStimuli(plan, [trial], reading);
  const stimulus: Stimulus = (await stimuli[Symbol.asyncIterator]().next()).value;

  // The whole plan is counted where it already is, since its tables are slow to send.
  const whole = await countWindows(deployment.device, stimulus);
  const steps = growingPlans(plan);
  const reduced = steps.slice(0, -1).map((step) => step.plan);
  const counts = [...(await countPlans(reduced, deployment, stimulus, reporter)), whole];
  const totals = [0, ...counts.map((windows) => Math.round(mean(windows)))];
  return {
    windows: whole.length,
    stages: steps.map(({ role, name }, at) => ({
      role,
      name,
      instructions: totals[at + 1] - totals[at],
    })),
  };
}
