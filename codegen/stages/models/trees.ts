import { defineStage } from '../stage.ts';
import { predictFromScores, scoreCount } from './scores.ts';
import { treesSchema } from './trees-plan.ts';

export const trees = defineStage('model', treesSchema, {
  workingWords: (_stage, classCounts) => scoreCount(classCounts),

  emit(stage, writer, head) {
    writer.useKernels('sumTrees');
    const nodes = writer.table(
      `${head.prefix} nodes`,
      stage.nodes,
      'Branches and leaves, in preorder.',
    );
    const roots = writer.table(`${head.prefix} roots`, stage.roots, 'Where each tree starts.');
    const sums = scoreCount(head.targets.map(({ classCount }) => classCount));
    return [
      `sumTrees(${head.workings}, ${sums}, ${head.inputs}, ${head.inputCount}, ${nodes}, ${stage.nodes.length}, ${roots}, ${stage.roots.length});`,
      ...predictFromScores(writer, head, (sum, column) => {
        writer.use('decisions', 'scaledRating');
        return `scaledRating(${sum}, ${stage.gains[column]}, ${stage.bases[column]})`;
      }),
    ];
  },
});
