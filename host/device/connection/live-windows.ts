// Receives the windows that a board computes from its own sample source, and notices when they
// stop.

import type { ImageHeader } from '../bundles/image.ts';
import { DeviceError } from '../../support/errors.ts';
import { signedWords, unsignedWords } from '../../support/bytes.ts';
import { FrameType, Status } from '../protocol/protocol.ts';
import { StatusError } from '../protocol/status-error.ts';
import { readSourceFormat, type Connection } from './connection.ts';
import { describeMismatch } from '../protocol/signal-format.ts';

export interface LiveWindow {
  /** Counts from 0 at the board's last reset. */
  window: number;
  words: Int32Array;
  /** Predictions that went missing between the one before and this one. */
  lost: number;
  /** The source's index of the first frame after the window. */
  endFrame: number;
  /** Source frames that have not reached the board since its last reset. */
  lostFrames: number;
}

export const PREDICTION_HEADER_BYTES = 16;
export const CHECK_EVERY_MS = 250;
/**
 * How long each status is tolerated. A source declares its format at least once a second, and a
 * board restarts its front end within two.
 */
const GRACE_MS = new Map<number, number>([
  [Status.noSource, 2000],
  [Status.frontEndSilent, 4000],
  [Status.frontEndWrongPart, 4000],
  [Status.frontEndUnset, 4000],
]);
/** A consumer that falls further behind loses the oldest windows, which `lost` then counts. */
const MAX_WAITING_BYTES = 2 ** 24;

/** The type of event to listen for, and hooks for events that the board sends only on request. */
export interface Subscription {
  event: number;
  /** Asks the board for the events. Gives the number of the first window to expect. */
  open?(): Promise<number>;
  /** Called as each event arrives, however far behind the consumer is. */
  onArrival?(): void;
  onQuiet?(): Promise<void>;
}

/** `next` is the number of the window that was expected, if that is known. */
export function decodeLiveWindow(payload: Buffer, next: number | undefined): LiveWindow {
  const [window, endFrame, lostFrames, count] = unsignedWords(
    payload.subarray(0, PREDICTION_HEADER_BYTES),
  );
  const words = signedWords(payload.subarray(PREDICTION_HEADER_BYTES).subarray(0, 4 * count));
  // A window number that goes backwards means that the board was reset, not that windows were lost.
  return { window, words, lost: Math.max(0, window - (next ?? window)), endFrame, lostFrames };
}

/** Yields the windows that the board computes from its own sample source, until `signal` aborts. */
export async function* liveWindows(
  connection: Connection,
  model: ImageHeader,
  subscription: Subscription,
  signal?: AbortSignal,
): AsyncGenerator<LiveWindow> {
  const { link } = connection;
  await link.request(FrameType.release);
  const waiting: Buffer[] = [];
  let wake = (): void => undefined;
  const onAbort = (): void => wake();
  signal?.addEventListener('abort', onAbort);
  link.listeners.set(subscription.event, (payload) => {
    if (payload.length < PREDICTION_HEADER_BYTES) return;
    if (waiting.push(payload) * payload.length > MAX_WAITING_BYTES) waiting.shift();
    subscription.onArrival?.();
    wake();
  });
  const checkSource = watchSource(connection, model);
  try {
    for (let next = await subscription.open?.(); !signal?.aborted;) {
      const payload = waiting.shift();
      if (payload) {
        const prediction = decodeLiveWindow(payload, next);
        next = prediction.window + 1;
        yield prediction;
        continue;
      }
      const quiet = await new Promise<boolean>((resolve) => {
        const timer = setTimeout(resolve, CHECK_EVERY_MS, true);
        wake = () => {
          clearTimeout(timer);
          resolve(false);
        };
      });
      if (!quiet) continue;
      await checkSource();
      await subscription.onQuiet?.();
    }
  } finally {
    link.listeners.delete(subscription.event);
    signal?.removeEventListener('abort', onAbort);
  }
}

/** Returns a check to run every CHECK_EVERY_MS. It throws once the source has clearly stopped. */
export function watchSource(connection: Connection, model: ImageHeader): () => Promise<void> {
  const { link } = connection;
  let framesBefore: number | undefined;
  let stalledMs = 0;
  return async () => {
    stalledMs += CHECK_EVERY_MS;
    try {
      const frames = (await link.request(FrameType.live, undefined, 4)).readUInt32LE();
      if (frames !== framesBefore) stalledMs = 0;
      framesBefore = frames;
    } catch (error) {
      if (!(error instanceof StatusError)) throw error;
      if (stalledMs < (GRACE_MS.get(error.status) ?? 0)) return;
      const source = await readSourceFormat(connection);
      const reason = (source && describeMismatch(source, model)) ?? error.reason;
      throw new DeviceError(`The board on ${link.port} cannot predict: ${reason}.`);
    }
    if (stalledMs >= link.timeoutMs) {
      throw new DeviceError(
        `The sample source of the board on ${link.port} has sent nothing for ` +
          `${link.timeoutMs / 1000} s. Check its power and its cable.`,
      );
    }
  };
}
