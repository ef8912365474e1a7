import { scoreCountOf } from '../../plan/record.ts';
import type { TreesPlan } from '../../plan/models.ts';
import type { ModuleWriter } from '../../writer/module-writer.ts';
import { call } from '../../writer/text.ts';
import { type Head, predictFromScores } from './head.ts';

export function emitTrees(writer: ModuleWriter, model: TreesPlan, head: Head): string[] {
  const { title, targets } = head;
  const sumTrees = call(
    'sumTrees',
    writer.recordField(`${title} sums`, head.workingsAt, 'The scores of all its targets.'),
    writer.constant(`${title} sum count`, scoreCountOf(targets)),
    head.inputs,
    writer.constant(`${head.inputs} length`, head.inputCount),
    writer.table('trees nodes', model.nodes, 'Branches and leaves, in preorder.'),
    writer.constant(`${title} node words`, model.nodes.length),
    writer.table('trees roots', model.roots, 'Where each tree starts.'),
    writer.constant(`${title} count`, model.roots.length),
  );
  const predictions = predictFromScores(writer, head, (sum, column) => {
    const gain = writer.constant(`${targets[column].name} gain`, model.gains[column], 'In Q24.');
    const base = writer.constant(`${targets[column].name} base`, model.bases[column], 'In Q14.');
    return call('scaledRating', sum, gain, base);
  });
  return [sumTrees, ...predictions];
}
