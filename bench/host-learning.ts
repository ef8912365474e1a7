// Neighbours and forests against scikit-learn, on a synthetic table of DEAP's shape.

import { ratingScores } from '../host/learning/experiments/metrics.ts';
import { inputByte } from '../host/learning/learner.ts';
import { forest } from '../host/learning/learners/trees.ts';
import { nearestOfBytes, nearestOfScores } from '../host/learning/algorithms/nearest/search.ts';
import { withinByte } from '../host/learning/scaling.ts';
import { nearestRows } from '../host/reference/neighbours.ts';
import { threadCount } from '../host/support/threads/workers.ts';
import { Random } from '../host/support/random.ts';
import { silentReporter } from '../host/support/reporter.ts';
import { agreement, askPython, type Contest, type Cost, scaled, timed } from './peers.ts';

export const DEAP = { subjects: 32, trialsEach: 40, windowsEach: 29, features: 770 };
const FOLDS = 10;
const PEER_QUERIES = 1024;

/**
 * Shares of a feature's variance. Much noise is the hard case: no row is far nearer than the rest.
 */
const SHARES = { subject: 0.2, trial: 0.1, rating: 0.05, acrossChannels: 0.15, noise: 0.5 };
const KINDS_OF_FEATURE = 24;

export interface Row {
  scores: Float32Array;
  bytes: Uint8Array;
  rating: number;
}

/** One row for each window, in shuffled order. */
export function syntheticRows(subjects: number): Row[] {
  const random = new Random(1);
  const draw = (share: number, length = DEAP.features): number[] =>
    Array.from({ length }, () => Math.sqrt(share) * random.normal());
  const ofRating = draw(SHARES.rating);
  const rows: Row[] = [];
  for (let subject = 0; subject < subjects; subject++) {
    const ofSubject = draw(SHARES.subject);
    for (let trial = 0; trial < DEAP.trialsEach; trial++) {
      const [ofTrial, rating] = [draw(SHARES.trial), random.uniform()];
      for (let window = 0; window < DEAP.windowsEach; window++) {
        const common = draw(SHARES.acrossChannels, KINDS_OF_FEATURE);
        const scores = new Float32Array(draw(SHARES.noise)).map((noise, at) => {
          const rated = ofRating[at] * (rating - 0.5) * Math.sqrt(12);
          return withinByte(
            ofSubject[at] + ofTrial[at] + rated + common[at % KINDS_OF_FEATURE] + noise,
          );
        });
        rows.push({ scores, bytes: new Uint8Array(scores.map(inputByte)), rating });
      }
    }
  }
  return random.shuffle(rows);
}

function foldOf(rows: Row[], fold: number): { train: Row[]; test: Row[] } {
  return {
    train: rows.filter((_, at) => at % FOLDS !== fold),
    test: rows.filter((_, at) => at % FOLDS === fold),
  };
}

const bytesOf = (rows: Row[]): Uint8Array => Buffer.concat(rows.map(({ bytes }) => bytes));

function scoresOf(rows: Row[]): Float32Array {
  const table = new Float32Array(rows.length * DEAP.features);
  rows.forEach(({ scores }, row) => table.set(scores, row * DEAP.features));
  return table;
}

/**
 * Each prepares a fold's table, and returns a function that finds every query's nearest distance.
 */
const SEARCHES = {
  bytes(train: Row[], test: Row[]) {
    const [table, queries] = [bytesOf(train), test.map(({ bytes }) => bytes)];
    return () =>
      Array.from(
        nearestOfBytes(table, queries, 1, 'manhattan'),
        (found, at) => nearestRows(table, queries[at], 1, 'manhattan', found)[0].distance,
      );
  },
  floats(train: Row[], test: Row[]) {
    const [table, queries] = [scoresOf(train), test.map(({ scores }) => scores)];
    return () =>
      Array.from(nearestOfScores(table, queries, 1, 'manhattan'), ([{ distance }]) => distance);
  },
};

/**
 * We run every query. scikit-learn runs a sample, and its time with its faster dtype is scaled up.
 */
export function neighbourContests(rows: Row[]): Contest[] {
  const { train, test } = foldOf(rows, 0);
  const sample = test.slice(0, PEER_QUERIES);
  const job = { kind: 'neighbours', width: DEAP.features };
  const peers = {
    bytes: askPython(
      { ...job, stored: 'uint8', as: 'float64' },
      { rows: bytesOf(train), queries: bytesOf(sample) },
    ),
    floats: askPython(
      { ...job, stored: 'float32', as: 'float32' },
      { rows: scoresOf(train), queries: scoresOf(sample) },
    ),
  };
  const [faster] = Object.values(peers).sort((a, b) => a.wall - b.wall);
  return (['bytes', 'floats'] as const).map((kind) => {
    const folds = Array.from({ length: FOLDS }, (_, fold) => {
      const { train, test } = foldOf(rows, fold);
      return timed(SEARCHES[kind](train, test));
    });
    const total = (of: keyof Cost): number => folds.reduce((sum, fold) => sum + fold[of], 0);
    const distances = folds[0].result.slice(0, sample.length);
    return {
      work: `ten-fold KNN on ${kind}; theirs from ${sample.length} of ${rows.length} queries`,
      ours: { wall: total('wall'), processor: total('processor') },
      theirs: scaled(faster, rows.length / sample.length),
      check: agreement(distances, peers[kind].values, kind === 'bytes' ? 0 : 1e-6),
    };
  });
}

/**
 * Both sides get the same bytes, a third of the features at each split, and whole rounds of trees.
 */
export function forestContest(rows: Row[], treesPerThread: number, leaves?: number): Contest {
  const { train, test } = foldOf(rows, 0);
  const trees = treesPerThread * threadCount();
  const featuresPerSplit = Math.floor(DEAP.features / 3);
  const maxLeaves = trees * (leaves ?? train.length);
  const settings = forest.settings.parse({ kind: 'forest', trees, featuresPerSplit, maxLeaves });
  const ratings = Float64Array.from(train, ({ rating }) => rating);
  const data = {
    inputs: scoresOf(train),
    rowCount: train.length,
    features: Array.from({ length: DEAP.features }, (_, at) => String(at)),
    targets: [{ classCount: 0, values: ratings }],
    seed: 1,
    reporter: silentReporter,
  };
  const ours = timed(() => forest.fit(settings, data));
  const alike = {
    n_estimators: trees,
    max_features: featuresPerSplit,
    max_depth: settings.maxDepth,
    max_leaf_nodes: leaves,
  };
  const theirs = askPython(
    { kind: 'forest', width: DEAP.features, settings: alike },
    { rows: bytesOf(train), queries: bytesOf(test), ratings },
  );
  const errors = [
    test.map(({ scores }) => forest.predict(ours.result, scores)[0]),
    theirs.values,
  ].map((predicted) =>
    ratingScores(
      test.map(({ rating }) => rating),
      predicted,
    ).rmse.toFixed(3),
  );
  return {
    work: `forest of ${trees} trees, ${leaves ? `${leaves} leaves each` : 'fully grown'}`,
    ours,
    theirs,
    check: `held-out RMSE ${errors.join(' and ')}`,
  };
}
