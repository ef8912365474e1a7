import { evaluate } from '../host/learning/evaluation/evaluate.ts';
import { type SplitName, SPLITS } from '../host/learning/experiments/split-names.ts';
import type { Experiment } from '../host/learning/experiments/experiment.ts';
import { OPTIONS, printTable } from './support.ts';

export async function benchScores(experiment: Experiment, title: string): Promise<void> {
  const rows = [];
  for (const split of Object.keys(SPLITS) as SplitName[]) {
    const { evaluation } = await evaluate(experiment, { ...OPTIONS, split });
    const { targets } = evaluation;
    const scores = ['valence', 'arousal'].flatMap((name) => Object.values(targets[name]));
    rows.push([split, ...scores.map(({ pcc = NaN }) => pcc.toFixed(3))]);
  }
  printTable(`PCC of ${experiment.recipe.name} on ${title}`, [
    ['split', 'valence float', 'fixed', 'trivial', 'arousal float', 'fixed', 'trivial'],
    ...rows,
  ]);
}
