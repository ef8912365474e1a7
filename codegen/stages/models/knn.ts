import type { KnnPlan } from '../../plan/models.ts';
import type { ModuleWriter } from '../../writer/module-writer.ts';
import { call } from '../../writer/text.ts';
import { classCount, type Head, padRows, setPrediction, wearerProfileEntry } from './head.ts';

export function emitKnn(writer: ModuleWriter, model: KnnPlan, head: Head): string[] {
  const { title } = head;
  // The inputs are padded with 0 too, so the padding adds no distance.
  const { padded, width } = padRows(model.rows, head.inputCount, 0);
  writer.needWork(model.k * 8);
  const doc = 'The row and the distance of each neighbour.';
  const neighbours = writer.recordField(`${title} neighbours`, head.workingsAt, doc);
  const k = writer.constant(`${title} k`, model.k);
  const search = call(
    'findNeighbours',
    neighbours,
    k,
    head.inputs,
    writer.table('knn rows', padded, 'The inputs of each training window.', width),
    writer.constant(`${title} row count`, model.answers[0].length),
    writer.constant(`${title} row bytes`, width),
    model.metric.toUpperCase(),
    wearerProfileEntry(writer, head),
  );
  const predictions = head.targets.map((target, column) => {
    const operands = [
      neighbours,
      k,
      writer.table(`${target.name} of row`, model.answers[column], 'One u16 a row.'),
      writer.constant(`${target.name} column`, column, 'Its column of enrolled answers.'),
    ];
    const answer =
      target.kind === 'class'
        ? call('commonestAnswer', ...operands, classCount(writer, target))
        : call('meanAnswer', ...operands);
    return setPrediction(writer, target, answer);
  });
  return [search, ...predictions];
}
