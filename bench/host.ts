// The host against SciPy, PyWavelets and scikit-learn, with the same number of threads on each side.

import { drawTraits, synthesizeTrial } from '../host/data/synthetic/signal.ts';
import { designPipeline } from '../host/pipeline/design/design.ts';
import { FLOAT_FEATURES } from '../host/pipeline/extraction/extractor.ts';
import { featureNames } from '../host/pipeline/pipeline.ts';
import { loadRecipe } from '../host/learning/recipes/load.ts';
import { threadCount } from '../host/support/threads/workers.ts';
import { Job } from '../host/support/threads/job.ts';
import { Random } from '../host/support/random.ts';
import { DEAP, forestContest, neighbourContests, syntheticRows } from './host-learning.ts';
import { agreement, askPython, type Contest, timed } from './peers.ts';
import { printTable } from './support.ts';

/** A few trials are reused: generating one is slow, and features cost the same on any signal. */
const DISTINCT_TRIALS = 16;
const TRIAL_SECONDS = 60;

/** DEAP's electrodes: 14 pairs, and the midline. */
const CHANNELS = `Fp1 Fp2 AF3 AF4 F3 F4 F7 F8 FC1 FC2 FC5 FC6 C3 C4 T7 T8 CP1 CP2 CP5 CP6
  P3 P4 P7 P8 PO3 PO4 O1 O2 Fz Cz Pz Oz`.split(/\s+/);

/** The most leaves that `galvao-forest` allows a tree. */
const USUAL_LEAVES = 140;

/** Times the float features of `galvao-knn`, except those of IMFs, from samples in memory. */
async function featureContests(trials: number): Promise<Contest[]> {
  const whole = await loadRecipe('galvao-knn');
  const features = whole.features.map((group) => ({
    ...group,
    names: group.names.filter((name) => !name.startsWith('imf')),
  }));
  const recipe = { ...whole, features };
  const channels = CHANNELS;
  const random = new Random(1);
  const size = { length: TRIAL_SECONDS * recipe.sampleRate, sampleRate: recipe.sampleRate };
  const signals = Array.from({ length: DISTINCT_TRIALS }, () =>
    synthesizeTrial(drawTraits(channels, random), { valence: 0, arousal: 0 }, size, random),
  );
  const columns = featureNames(designPipeline(recipe, channels).plan);
  const items = Array.from({ length: trials }, (_, trial) => signals[trial % DISTINCT_TRIALS]);
  const ours = timed(() => [...new Job(FLOAT_FEATURES, { recipe, channels }).map(items)]);
  const samples = Buffer.concat(signals.flat().map((channel) => new Uint8Array(channel.buffer)));
  const job = { kind: 'features', channels, columns, trials, ...size };
  return [false, true].map((tuned) => {
    const theirs = askPython({ ...job, tuned }, { samples });
    return {
      work: `${columns.length} features without EMD, ${trials} trials; theirs ${tuned ? 'tuned' : 'as usual'}`,
      ours,
      theirs,
      check: agreement(
        ours.result[0].rows.flatMap((row) => [...row]),
        theirs.values,
        1e-8,
      ),
    };
  });
}

export async function benchHost(subjects = DEAP.subjects): Promise<void> {
  const features = await featureContests(subjects * DEAP.trialsEach);
  const rows = syntheticRows(subjects);
  const contests = [
    ...features,
    ...neighbourContests(rows),
    forestContest(rows, 10, USUAL_LEAVES),
    forestContest(rows, 5),
  ];
  printTable(`Synthetic data of ${subjects} of DEAP's subjects; ${threadCount()} threads a side`, [
    ['work', 'our wall s', 'their wall s', 'ratio', 'our CPU s', 'their CPU s', 'ratio', 'results'],
    ...contests.map(({ work, ours, theirs, check }) => [
      work,
      ...(['wall', 'processor'] as const)
        .flatMap((clock) => [ours[clock], theirs[clock], theirs[clock] / ours[clock]])
        .map((figure) => figure.toFixed(1)),
      check,
    ]),
  ]);
}
