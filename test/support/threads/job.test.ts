import { setTimeout } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { generateDesktopModule, generateModule } from '../../../codegen/module.ts';
import { SHORTLIST } from '../../../host/learning/algorithms/nearest/search.ts';
import { FOREST_TREE } from '../../../host/learning/algorithms/trees/forest-tree.ts';
import { designPipeline } from '../../../host/pipeline/design/design.ts';
import { toCounts } from '../../../host/pipeline/encoding.ts';
import { FIXED_FEATURES, FLOAT_FEATURES } from '../../../host/pipeline/extraction/extractor.ts';
import { workersStarted, startWorkers } from '../../../host/support/threads/workers.ts';
import { Job } from '../../../host/support/threads/job.ts';
import { generatedEeg } from '../../helpers/signals.ts';
import { recipeLike } from '../../helpers/experiments.ts';

const channels = ['F3', 'F4'];
// Sizes that leave the vector kernels a remainder.
const recipe = await recipeLike('galvao-knn', { windowSeconds: 510 / 128, hopSeconds: 255 / 128 });
const { plan } = designPipeline(recipe, channels);
const runs = [0, 2, 4, 6, 8].map((seed) => channels.map((_, at) => generatedEeg(seed + at, 1100)));
const counts = runs.map((run) => toCounts(plan, run));
const desktop = { plan, ...(await generateDesktopModule(plan)) };
const table = { rows: Uint8Array.from(counts[0][0]), width: 11, k: 2, metric: 'manhattan' };
const queries = counts.map((run) => [{ bytes: Uint8Array.from(run[1].subarray(0, 11)) }]);
const forest = {
  table: {
    inputs: Float32Array.from({ length: 200 }, (_, at) => Math.sin(at * at)),
    rowCount: 50,
    features: [...'abcd'],
    targets: [{ classCount: 0, values: Float64Array.from({ length: 50 }, (_, at) => at / 50) }],
  },
  rules: { maxDepth: 5, minLeaf: 1 },
  draws: [2],
  treeCount: 3,
};

afterEach(() => vi.unstubAllEnvs());

/** On this thread each item takes long enough that the job shares out the rest. */
async function sharedJob(task, setup) {
  vi.stubEnv('EEGFORGE_THREADS', '3');
  while (startWorkers(2).some((worker) => worker.backlog() > 0)) await setTimeout(50);
  const start = (given) => (item) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
    return task.start(given)(item);
  };
  return new Job({ ...task, start }, setup);
}

test('a small job starts no thread', () => {
  vi.stubEnv('EEGFORGE_THREADS', '3');
  const double = { name: 'double', start: () => (item) => 2 * item };
  expect([...new Job(double, undefined).map([1, 2, 3])]).toEqual([2, 4, 6]);
  expect(workersStarted()).toBe(false);
});

test.each([
  ['float features', FLOAT_FEATURES, { recipe, channels }, runs],
  ['fixed features', FIXED_FEATURES, desktop, counts],
  ['trees', FOREST_TREE, forest, [1, 2, 3].map((seed) => ({ target: 0, seed }))],
  ['neighbours', SHORTLIST, table, queries],
  ['neighbours in another table', SHORTLIST, { ...table, rows: table.rows.toReversed() }, queries],
])('%s are the same from any thread, and in order', async (_, task, setup, items) => {
  const job = await sharedJob(task, setup);
  expect([...job.map(items)]).toEqual(items.map(task.start(setup)));
  expect(job.delegated).toBe(items.length - 1);
});

test("an item that fails in a worker throws the caller's own error", async () => {
  const job = await sharedJob(SHORTLIST, table);
  const tooLong = [{ bytes: new Uint8Array(1e6) }];
  expect(() => [...job.map([queries[0], tooLong])]).toThrow(RangeError);
});

test('an item that a worker never answers is done by the caller', async () => {
  const job = await sharedJob(SHORTLIST, table);
  const lost = vi.spyOn(startWorkers(1)[0], 'send').mockImplementation(() => undefined);
  expect([...job.map(queries.slice(0, 2))]).toEqual(
    queries.slice(0, 2).map(SHORTLIST.start(table)),
  );
  expect([lost.mock.calls.length, job.delegated]).toEqual([2, 0]);
  lost.mockRestore();
});

test('EEGFORGE_THREADS limits the threads, and must be a count', async () => {
  await sharedJob(SHORTLIST, table);
  vi.stubEnv('EEGFORGE_THREADS', '1');
  const job = new Job(FLOAT_FEATURES, { recipe, channels });
  expect([...job.map(new Array(20).fill(runs).flat())]).toHaveLength(100);
  expect(job.delegated).toBe(0);
  for (const given of ['0', 'two', '1.5']) {
    vi.stubEnv('EEGFORGE_THREADS', given);
    expect(() => new Job(SHORTLIST, table)).toThrow('a whole number from 1');
  }
});

test("the desktop's module gives the portable one's features", async () => {
  const portable = { plan, ...(await generateModule(plan, 'portable')) };
  expect(counts.map(FIXED_FEATURES.start(desktop))).toEqual(
    counts.map(FIXED_FEATURES.start(portable)),
  );
});
