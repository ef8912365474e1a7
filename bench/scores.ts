import { evaluate } from '../host/evaluation/evaluate.ts';
import { type SplitName, SPLITS } from '../host/evaluation/split-names.ts';
import type { Study } from '../host/learning/examples.ts';
import { OPTIONS, printTable } from './support.ts';

export function benchScores(study: Study, title: string): void {
  const rows = (Object.keys(SPLITS) as SplitName[]).map((split) => {
    const { targets } = evaluate(study, { ...OPTIONS, split });
    const scores = ['valence', 'arousal'].flatMap((name) => Object.values(targets[name]));
    return [split, ...scores.map(({ pcc = NaN }) => pcc.toFixed(3))];
  });
  printTable(`PCC of ${study.recipe.name} on ${title}`, [
    ['split', 'valence float', 'fixed', 'trivial', 'arousal float', 'fixed', 'trivial'],
    ...rows,
  ]);
}
