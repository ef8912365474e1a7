// What a worker thread runs. It is bundled as dist/worker.js.

import { workerData } from 'node:worker_threads';
import { SHORTLIST } from '../learning/algorithms/nearest/search.ts';
import { FOREST_TREE } from '../learning/algorithms/trees/forest-tree.ts';
import { FIXED_FEATURES, FLOAT_FEATURES } from '../pipeline/extraction/extractor.ts';
import type { WorkerData, WorkerRequest, WorkerReply } from '../support/threads/workers.ts';
import type { JobDefinition } from '../support/threads/job.ts';

const TASKS: JobDefinition<unknown, never, unknown>[] = [
  FIXED_FEATURES,
  FLOAT_FEATURES,
  SHORTLIST,
  FOREST_TREE,
];

const { port, replies } = workerData as WorkerData;
const running = new Map<string, ((item: never) => unknown) | undefined>();

function send(reply: WorkerReply): void {
  port.postMessage(reply);
  Atomics.add(replies, 0, 1);
  Atomics.notify(replies, 0);
}

/** An error would lose its class on the way back, so the caller is left to meet it again. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

port.on('message', (order: WorkerRequest) => {
  if ('item' in order) {
    send({ result: attempt(() => running.get(order.task)?.(order.item as never)) });
  } else {
    const task = TASKS.find(({ name }) => name === order.task);
    running.set(
      order.task,
      attempt(() => task?.start(order.setup)),
    );
  }
});
send({});
