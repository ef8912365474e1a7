import { classCountOf } from '../../plan/plan.ts';
import type { SvmPlan } from '../../plan/models.ts';
import type { ModuleWriter } from '../../writer/module-writer.ts';
import { call } from '../../writer/text.ts';
import { classCount, type Head, padRows, setPrediction } from './head.ts';

export function emitSvm(writer: ModuleWriter, model: SvmPlan, head: Head): string[] {
  const { similarity, machines } = model;
  const { title, targets } = head;
  const polynomial = similarity.kind === 'polynomial';
  // The inputs are padded with 0. With this filler, the padding adds nothing to the similarity.
  const { padded, width } = padRows(model.vectors, head.inputCount, polynomial ? 128 : 0);
  const vectorCount = padded.length / width;
  const coefficients = Int16Array.from(
    { length: vectorCount * machines.length },
    (_, at) => machines[at % machines.length].coefficients[Math.floor(at / machines.length)],
  );
  const settings = polynomial
    ? Int32Array.of(similarity.degree, similarity.gain, similarity.offset)
    : Int32Array.of(0, similarity.gain, 0);
  writer.needWork(Math.max(machines.length * 8, ...targets.map((each) => classCountOf(each) * 4)));
  const machineCount = writer.constant(`${title} machine count`, machines.length);
  const sumSimilarities = call(
    'sumSimilarities',
    'WORK',
    machineCount,
    head.inputs,
    writer.constant(`${title} vector bytes`, width),
    writer.table('svm vectors', padded, 'The support vectors.', width),
    writer.constant(`${title} vector count`, vectorCount),
    writer.table('svm coefficients', coefficients, 'A row a vector.', machines.length),
    writer.array(`${title} similarity`, settings, 'Degree (0 for a Gaussian), gain and offset.'),
  );
  const list = writer.annotatedArray(
    `${title} machines`,
    'i32',
    machines.map(({ target, shift, bias, classes = [0, 0] }) => ({
      numbers: [shift, bias, ...classes],
      comment: targets[target].name,
    })),
    'Shift, bias, the class for a decision above zero, and the class for any other.',
  );
  const decisions = writer.recordField(`${title} decisions`, head.workingsAt, 'One a machine.');
  const predictions = targets.map((target, column) => {
    const first = machines.findIndex((machine) => machine.target === column);
    if (target.kind === 'rating') {
      const doc = 'In Q16, which has two more fraction bits than a rating.';
      const decision = writer.recordField(`${target.name} decision`, head.workingsAt + first, doc);
      const rating = call('clampRating', `load<i32>(${decision}) >> 2`);
      return setPrediction(writer, target, rating);
    }
    const count = machines.filter((machine) => machine.target === column).length;
    const voters = [
      writer.constant(`${target.name} first machine`, first),
      writer.constant(`${target.name} machine count`, count),
    ];
    const winner = call('electClass', decisions, list, ...voters, classCount(writer, target));
    return setPrediction(writer, target, winner);
  });
  const decide = call('decide', decisions, 'WORK', list, machineCount);
  return [sumSimilarities, decide, ...predictions];
}
