import type { ImageHeader } from '../bundles/image.ts';
import { DeviceError } from '../support/errors.ts';
import { signedWords, unsignedWords } from './bytes.ts';
import { FrameType, Status } from './protocol.ts';
import { Refusal } from './refusal.ts';
import { readSourceFormat, type Session } from './session.ts';
import { describeMismatch } from './signal-format.ts';

export interface Prediction {
  /** Counts from 0 at the board's start. */
  window: number;
  words: Int32Array;
  /** Predictions that went missing between the one before and this one. */
  lost: number;
  /** The source's number for the frame after the window's last. */
  endFrame: number;
  /** Frames of the source that have not reached the board, since its start. */
  lostFrames: number;
}

const HEADER_BYTES = 16;
const CHECK_EVERY_MS = 250;
/** A source declares itself at least once a second. */
const DECLARATION_WAIT_MS = 2000;
/** A consumer that falls further behind loses the oldest, and is told so by `lost`. */
const MAX_WAITING = 16384;

/** Yields what the board predicts from its own sample source, until `signal` aborts. */
export async function* livePredictions(
  session: Session,
  model: ImageHeader,
  signal?: AbortSignal,
): AsyncGenerator<Prediction> {
  const { link } = session;
  await link.request(FrameType.release);
  const waiting: Buffer[] = [];
  let wake = (): void => undefined;
  const onAbort = (): void => wake();
  signal?.addEventListener('abort', onAbort);
  link.onPrediction = (payload) => {
    if (payload.length >= HEADER_BYTES && waiting.push(payload) > MAX_WAITING) waiting.shift();
    wake();
  };
  const checkSource = watchSource(session, model);
  try {
    for (let next: number | undefined; !signal?.aborted;) {
      const payload = waiting.shift();
      if (payload) {
        const [window, endFrame, lostFrames, count] = unsignedWords(payload);
        const words = signedWords(payload.subarray(HEADER_BYTES, HEADER_BYTES + 4 * count));
        // A step backwards is a board that has restarted.
        const lost = Math.max(0, window - (next ?? window));
        next = window + 1;
        yield { window, words, lost, endFrame, lostFrames };
        continue;
      }
      const quiet = await new Promise<boolean>((resolve) => {
        const timer = setTimeout(resolve, CHECK_EVERY_MS, true);
        wake = () => {
          clearTimeout(timer);
          resolve(false);
        };
      });
      if (quiet) await checkSource();
    }
  } finally {
    link.onPrediction = undefined;
    signal?.removeEventListener('abort', onAbort);
  }
}

/** A check to run after each quiet spell. It throws once it is clear that nothing will come. */
function watchSource(session: Session, model: ImageHeader): () => Promise<void> {
  const { link } = session;
  let framesBefore: number | undefined;
  let stalledMs = 0;
  return async () => {
    stalledMs += CHECK_EVERY_MS;
    try {
      const frames = (await link.request(FrameType.live, undefined, 4)).readUInt32LE();
      if (frames !== framesBefore) stalledMs = 0;
      framesBefore = frames;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.status === Status.noSource && stalledMs < DECLARATION_WAIT_MS) return;
      const source = await readSourceFormat(session);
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
