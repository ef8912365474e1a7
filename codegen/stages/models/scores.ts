import type { ModuleWriter } from '../../generate/module-writer.ts';
import type { HeadContext } from '../stage.ts';

/** A rating has one score, and a class target one for each class. */
export function scoreCount(classCounts: number[]): number {
  return classCounts.reduce((count, classes) => count + Math.max(classes, 1), 0);
}

/** Predicts from the scores in the workings. `rating` makes a rating of one score's expression. */
export function predictFromScores(
  writer: ModuleWriter,
  head: HeadContext,
  rating: (score: string, column: number) => string,
): string[] {
  return head.targets.map(({ index, classCount }, column) => {
    const before = scoreCount(head.targets.slice(0, column).map((target) => target.classCount));
    const address = before === 0 ? head.workings : `${head.workings} + ${before} * 4`;
    if (classCount === 0)
      return `setPrediction(${index}, ${rating(`load<i32>(${address})`, column)});`;
    writer.use('decisions', 'bestClass');
    return `setPrediction(${index}, bestClass(${address}, ${classCount}));`;
  });
}
