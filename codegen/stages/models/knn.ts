import { z } from 'zod';
import { bytes, int16s, positive } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';
import { padRows } from './rows.ts';

export const knn = defineStage(
  'model',
  z.strictObject({
    kind: z.literal('knn'),
    k: positive,
    metric: z.enum(['manhattan', 'euclidean']),
    /** One byte for each input, row after row. */
    rows: bytes,
    /** For each target of the head, every row's rating or class. */
    answers: z.array(int16s).min(1),
  }),
  {
    /** The row and the distance of each neighbour. */
    workingWords: (stage) => 2 * stage.k,

    emit(stage, writer, head) {
      const rowCount = stage.answers[0].length;
      // The inputs are padded with 0 too, so the padding adds no distance.
      const { padded, width } = padRows(stage.rows, head.inputCount, 0);
      const metric = stage.metric.toUpperCase();
      writer.use('neighbours', 'findNeighbours', metric);
      writer.needWork(stage.k * 8);
      const rows = writer.table(
        `${head.prefix} rows`,
        padded,
        `${rowCount} rows of inputs.`,
        width,
      );
      const k = writer.constant(`${head.prefix} k`, stage.k);
      return [
        `findNeighbours(${head.workings}, ${k}, ${head.inputs}, ${rows}, ${rowCount}, ${width}, ${metric}, ${head.profileEntry()});`,
        ...head.targets.map(({ index, name, classCount }, column) => {
          const answers = writer.table(`${name} of row`, stage.answers[column], 'One u16 a row.');
          const reduce = classCount ? 'commonestAnswer' : 'meanAnswer';
          const operands = [head.workings, k, answers, column, ...(classCount ? [classCount] : [])];
          writer.use('neighbours', reduce);
          return `setPrediction(${index}, ${reduce}(${operands.join(', ')}));`;
        }),
      ];
    },
  },
);
