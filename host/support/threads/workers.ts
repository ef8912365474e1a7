// The pool of worker threads. Replies are polled, not awaited, so that learning can stay
// synchronous. A worker never keeps the process alive.

import { availableParallelism } from 'node:os';
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from 'node:worker_threads';
import { packagePath } from '../../../codegen/package-root.ts';
import { InputError } from '../errors.ts';

/** Each thread holds its own copy of a job's data, so more are used only when asked for. */
const USUAL_MOST_THREADS = 8;
const MOST_THREADS = 256;

/** A job's setup, which the worker keeps until the next of that name, or an item of that job. */
export type WorkerRequest = { task: string; setup: unknown } | { task: string; item: unknown };

/** `result` is absent if the job threw. The first reply only says that the thread has started. */
export interface WorkerReply {
  result?: unknown;
}

export interface WorkerData {
  port: MessagePort;
  /** Counts the replies, so that they can be waited for. */
  replies: Int32Array;
}

/** How many threads a job may use, the calling thread included. */
export function threadCount(): number {
  const given = process.env.EEGFORGE_THREADS?.trim();
  if (!given) return Math.min(availableParallelism(), USUAL_MOST_THREADS);
  if (/^\d+$/.test(given) && Number(given) >= 1 && Number(given) <= MOST_THREADS)
    return Number(given);
  throw new InputError(
    `EEGFORGE_THREADS is "${given}". Set it to a whole number from 1 to ${MOST_THREADS}, or unset it.`,
  );
}

export class WorkerThread {
  /** For each job name, the id of the job whose setup the thread holds. */
  readonly jobs = new Map<string, number>();
  private readonly port: MessagePort;
  private readonly replies = new Int32Array(new SharedArrayBuffer(4));
  /** Callbacks for the outstanding replies, which come in the order of the requests. */
  private readonly awaited: ((reply: WorkerReply) => void)[] = [() => (this.started = true)];
  private started = false;
  private received = 0;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const workerData: WorkerData = { port: port2, replies: this.replies };
    try {
      // The caller's own flags, such as --input-type or --import, are not meant for this file.
      new Worker(packagePath('dist', 'worker.js'), {
        workerData,
        transferList: [port2],
        execArgv: [],
      })
        .on('error', () => (this.started = false))
        .unref();
    } catch {
      // If threads are forbidden or exhausted, this worker never starts and is sent nothing.
    }
  }

  /** Collects replies, and counts the unanswered items. Infinity until the thread has started. */
  backlog(): number {
    for (let mail; (mail = receiveMessageOnPort(this.port)); this.received++) {
      this.awaited.shift()?.(mail.message as WorkerReply);
    }
    return this.started ? this.awaited.length : Infinity;
  }

  send(order: WorkerRequest, onReply?: (reply: WorkerReply) => void): void {
    this.port.postMessage(order);
    if (onReply) this.awaited.push(onReply);
  }

  /** Waits for one more reply, and says whether it came. */
  listen(milliseconds: number): boolean {
    const outcome = Atomics.wait(this.replies, 0, this.received, milliseconds);
    this.backlog();
    return outcome !== 'timed-out';
  }
}

const workers: WorkerThread[] = [];

export function workersStarted(): boolean {
  return workers.length > 0;
}

export function startWorkers(count: number): WorkerThread[] {
  while (workers.length < count) workers.push(new WorkerThread());
  return workers.slice(0, count);
}
