// Work on many items, shared among threads. The calling thread starts alone, so a small job pays for
// no other. It also does whatever a worker fails to, so errors and results are as without workers.

import {
  type WorkerThread,
  workersStarted,
  startWorkers,
  type WorkerReply,
  threadCount,
} from './workers.ts';

/** All three types can be cloned. A result depends on nothing but the setup and its item. */
export interface JobDefinition<Setup, Item, Result> {
  /** `worker.ts` must list the task. */
  name: string;
  start(setup: Setup): (item: Item) => Result;
}

export interface Pending<Result> {
  /** Whether `take` would return at once. */
  isReady(): boolean;
  take(): Result;
}

/** How long a job runs alone: about what it costs to start threads, or to brief running ones. */
const ALONE_MS = { cold: 300, warm: 20 };

/** Enough to keep a worker busy while the calling thread does an item of its own. */
const MOST_BACKLOG = 3;

/** A worker that is silent for so many times the longest item may have died. */
const PATIENCE = 10;
const LEAST_PATIENCE_MS = 2000;

let jobCount = 0;

export class Job<Setup, Item, Result> {
  /** How many results came from other threads. */
  delegated = 0;
  private readonly id = jobCount++;
  private readonly threads = threadCount();
  private readonly run: (item: Item) => Result;
  private spentMs = 0;
  private longestMs = 0;

  constructor(
    private readonly task: JobDefinition<Setup, Item, Result>,
    private readonly setup: Setup,
  ) {
    this.run = task.start(setup);
  }

  /** Hands the item to a worker that has room for it, or else does it now. */
  submit(item: Item): Pending<Result> {
    const worker = this.freeWorker();
    return worker ? this.delegate(worker, item) : settled(this.runHere(item));
  }

  /** The results, in the order of the items. */
  *map(items: Iterable<Item>): Generator<Result> {
    const queue: Pending<Result>[] = [];
    for (const item of items) {
      queue.push(this.submit(item));
      for (const due of takeDue(queue)) yield due.take();
    }
    for (const pending of queue) yield pending.take();
  }

  private freeWorker(): WorkerThread | undefined {
    if (this.spentMs < (workersStarted() ? ALONE_MS.warm : ALONE_MS.cold)) return undefined;
    const workers = startWorkers(this.threads - 1);
    const backlogs = workers.map((worker) => worker.backlog());
    const least = Math.min(...backlogs);
    return least < MOST_BACKLOG ? workers[backlogs.indexOf(least)] : undefined;
  }

  private delegate(worker: WorkerThread, item: Item): Pending<Result> {
    const task = this.task.name;
    if (worker.jobs.get(task) !== this.id) worker.send({ task, setup: this.setup });
    worker.jobs.set(task, this.id);
    let reply: WorkerReply | undefined;
    worker.send({ task, item }, (given) => (reply = given));
    const isReady = (): boolean => {
      worker.backlog();
      return reply !== undefined;
    };
    const take = (): Result => {
      const patience = Math.max(PATIENCE * this.longestMs, LEAST_PATIENCE_MS);
      while (!isReady() && worker.listen(patience));
      if (reply?.result === undefined) return this.runHere(item);
      this.delegated++;
      return reply.result as Result;
    };
    return { isReady, take };
  }

  private runHere(item: Item): Result {
    const started = performance.now();
    const result = this.run(item);
    const took = performance.now() - started;
    this.spentMs += took;
    this.longestMs = Math.max(this.longestMs, took);
    return result;
  }
}

function settled<Result>(result: Result): Pending<Result> {
  return { isReady: () => true, take: () => result };
}

/** Removes from the front of a queue what is ready, and what must be waited for to bound its length. */
export function takeDue<Entry extends Pick<Pending<unknown>, 'isReady'>>(queue: Entry[]): Entry[] {
  const excess = queue.length - 2 * MOST_BACKLOG * threadCount();
  const waiting = queue.findIndex((entry, at) => at >= excess && !entry.isReady());
  return queue.splice(0, waiting < 0 ? queue.length : waiting);
}
