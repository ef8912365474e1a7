// The stages that run a head's model. Networks, which also serve as projections, are in network.ts.

import { classCountOf, type Target } from '../plan/plan.ts';
import { scoreCountOf } from '../plan/record.ts';
import { wearerProfileEntryOf } from '../plan/wearer-profile.ts';
import type { ModuleWriter } from '../writer/module-writer.ts';
import { call } from '../writer/text.ts';
import type { KnnPlan, SvmPlan, TreesPlan } from '../plan/models.ts';

/** A target, with its index among the plan's. */
type IndexedTarget = Target & { index: number };

/** Where a model finds its inputs and leaves its results. */
export interface Head {
  /** Its index among the plan's heads. */
  index: number;
  /** The kind of model, which starts the names of its tables. */
  kind: string;
  /** Starts the names of its other constants, and differs from head to head. */
  title: string;
  /** The name of the address of the input bytes. */
  inputs: string;
  inputCount: number;
  /** The word of the output record at which its intermediate results start. */
  workingsAt: number;
  targets: IndexedTarget[];
}

export function targetIndex(writer: ModuleWriter, { name, index }: IndexedTarget): string {
  return writer.constant(`${name} target`, index, 'The index of its prediction.');
}

function classCount(writer: ModuleWriter, target: Target): string {
  return writer.constant(`${target.name} class count`, classCountOf(target));
}

function setPrediction(writer: ModuleWriter, target: IndexedTarget, value: string): string {
  return call('setPrediction', targetIndex(writer, target), value);
}

export function wearerProfileEntry(
  writer: ModuleWriter,
  { title, index }: Pick<Head, 'title' | 'index'>,
): string {
  const offset = `0x${wearerProfileEntryOf(index).toString(16)}`;
  return writer.constant(`${title} wearer entry`, offset, 'Its entry in the wearer profile.');
}

/** Predicts each target from its scores. `ratingOf` writes the code that makes a score a rating. */
export function predictFromScores(
  writer: ModuleWriter,
  { targets, workingsAt }: Head,
  ratingOf: (score: string, column: number) => string,
): string[] {
  return targets.map((target, column) => {
    const word = workingsAt + scoreCountOf(targets.slice(0, column));
    if (target.kind === 'rating') {
      const score = writer.recordField(`${target.name} score`, word, 'One i32.');
      return setPrediction(writer, target, ratingOf(`load<i32>(${score})`, column));
    }
    const scores = writer.recordField(`${target.name} class scores`, word, 'One i32 a class.');
    const best = call('bestClass', scores, classCount(writer, target));
    return setPrediction(writer, target, best);
  });
}

/** Pads each row to whole words, because the kernels read rows a word at a time. */
function padRows(
  rows: Uint8Array,
  columns: number,
  filler: number,
): { padded: Uint8Array; width: number } {
  const width = Math.ceil(columns / 4) * 4;
  const padded = new Uint8Array((rows.length / columns) * width).fill(filler);
  for (let row = 0; row * columns < rows.length; row++) {
    padded.set(rows.subarray(row * columns, (row + 1) * columns), row * width);
  }
  return { padded, width };
}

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
