import { defineStage } from '../stage.ts';
import { padRows } from './rows.ts';
import { svmSchema } from './svm-plan.ts';

export const svm = defineStage('model', svmSchema, {
  /** The decision of each machine. */
  workingWords: (stage) => stage.machines.length,

  emit({ similarity, vectors, machines }, writer, head) {
    const polynomial = similarity.kind === 'polynomial';
    // The inputs are padded with 0. This filler makes the padding add nothing to either sum.
    const { padded, width } = padRows(vectors, head.inputCount, polynomial ? 128 : 0);
    const vectorCount = padded.length / width;
    const interleaved = Int16Array.from(
      { length: vectorCount * machines.length },
      (_, at) => machines[at % machines.length].coefficients[Math.floor(at / machines.length)],
    );
    writer.useKernels('sumSimilarities');
    writer.use('memory', 'WORK');
    writer.use('machines', 'decide');
    writer.needWork(
      Math.max(machines.length * 8, ...head.targets.map(({ classCount }) => classCount * 4)),
    );
    const vectorTable = writer.table(
      `${head.prefix} vectors`,
      padded,
      `${vectorCount} support vectors.`,
      width,
    );
    const coefficientTable = writer.table(
      `${head.prefix} coefficients`,
      interleaved,
      'For each vector, one a machine.',
      machines.length,
    );
    const settings = writer.array(
      `${head.prefix} similarity`,
      polynomial
        ? Int32Array.of(similarity.degree, similarity.gain, similarity.offset)
        : Int32Array.of(0, similarity.gain, 0),
      'Degree (0 for a Gaussian), gain and offset.',
    );
    const list = writer.annotatedArray(
      `${head.prefix} machines`,
      'i32',
      machines.map(({ target, shift, bias, classes = [0, 0] }) => ({
        numbers: [shift, bias, ...classes],
        comment: head.targets[target].name,
      })),
      'Shift, bias, and the classes voted for above zero and otherwise.',
    );
    return [
      `sumSimilarities(WORK, ${machines.length}, ${head.inputs}, ${width}, ${vectorTable}, ${vectorCount}, ${coefficientTable}, ${settings});`,
      `decide(${head.workings}, WORK, ${list}, ${machines.length});`,
      ...head.targets.map(({ index, classCount }, column) => {
        const first = machines.findIndex(({ target }) => target === column);
        if (classCount === 0) {
          writer.use('decisions', 'clampRating');
          return `setPrediction(${index}, clampRating(load<i32>(${head.workings} + ${first} * 4) >> 2)); // Q16 to Q14`;
        }
        writer.use('machines', 'electClass');
        const count = machines.filter(({ target }) => target === column).length;
        return `setPrediction(${index}, electClass(${head.workings}, ${list}, ${first}, ${count}, ${classCount}));`;
      }),
    ];
  },
});
