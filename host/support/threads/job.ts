// Runs a job's items on worker threads. The calling thread starts alone, so a short job starts no
// worker. It also redoes any item that a worker fails, so results and errors are the same as on one
// thread.

import {
  type WorkerThread,
  workersStarted,
  startWorkers,
  type WorkerReply,
  threadCount,
} from './workers.ts';

/** Setup, item and result must be cloneable, and a result may depend only on the other two. */
export interface JobDefinition<Setup, Item, Result> {
  /** The entry point of the workers, `worker.ts`, must list the definition. */
  name: string;
  start(setup: Setup): (item: Item) => Result;
}

export interface Pending<Result> {
  /** Whether `take` would return at once. */
  isReady(): boolean;
  take(): Result;
}

/** How long a job runs alone: about the cost of starting workers, or of sending them the setup. */
const ALONE_MS = { cold: 300, warm: 20 };

/** Items queued per worker: enough to keep it busy while the calling thread does one itself. */
const MOST_BACKLOG = 3;

/** A worker that is silent for this many times the slowest item is presumed dead. */
const PATIENCE = 10;
const LEAST_PATIENCE_MS = 2000;

let jobCount = 0;

export class Job<Setup, Item, Result> {
  /** How many results came from workers. */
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

  /** Sends the item to a worker with room in its queue, or else computes it now. */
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

/** Takes the finished entries from a queue's front, and any more that bound its length. */
export function takeDue<Entry extends Pick<Pending<unknown>, 'isReady'>>(queue: Entry[]): Entry[] {
  const excess = queue.length - 2 * MOST_BACKLOG * threadCount();
  const waiting = queue.findIndex((entry, at) => at >= excess && !entry.isReady());
  return queue.splice(0, waiting < 0 ? queue.length : waiting);
}
