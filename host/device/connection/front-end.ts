// Watches a board's front end: the part that its samples come from.

import { FrameType, Status } from '../protocol/protocol.ts';
import { readSourceFormat, type Connection } from './connection.ts';
import type { ImageHeader } from '../bundles/image.ts';
import { DeviceError } from '../../support/errors.ts';
import { StatusError } from '../protocol/status-error.ts';
import { describeMismatch } from '../protocol/signal-format.ts';

interface FrontEndReport {
  /** Frames dropped since the last reset because the buffer was full: the model is too slow. */
  overruns: number;
  /** The electrodes that are off. Absent if the front end does not sense that. */
  leadOff?: string[];
}

const REPORT_BYTES = 40;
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

/** Undefined if the firmware is too old to report this. */
export async function readFrontEnd(connection: Connection): Promise<FrontEndReport | undefined> {
  const reply = await connection.link.requestIfKnown(FrameType.frontEnd, undefined, REPORT_BYTES);
  if (!reply) return undefined;
  const [overruns, sensesLeadOff, offBits] = [16, 32, 36].map((at) => reply.readUInt32LE(at));
  const channels = offBits === 0 ? [] : ((await readSourceFormat(connection))?.channels ?? []);
  const leadOff = sensesLeadOff ? channels.filter((_, at) => (offBits >> at) & 1) : undefined;
  return { overruns, leadOff };
}

/** Like `watchSource`, for a board that is to run its model. */
export function watchModel(connection: Connection, model: ImageHeader): () => Promise<void> {
  const countFrames = async (): Promise<number> =>
    (await connection.link.request(FrameType.live, undefined, 4)).readUInt32LE();
  return watchSource(connection, 'predict', countFrames, model);
}

/**
 * Returns a check to run every CHECK_EVERY_MS. It throws, saying that the board cannot do `activity`,
 * once the source has clearly stopped. `countFrames` asks how many the board has received.
 */
export function watchSource(
  connection: Connection,
  activity: string,
  countFrames: () => Promise<number>,
  model?: ImageHeader,
): () => Promise<void> {
  const { link } = connection;
  let framesBefore: number | undefined;
  let stalledMs = 0;
  return async () => {
    stalledMs += CHECK_EVERY_MS;
    try {
      const frames = await countFrames();
      if (frames !== framesBefore) stalledMs = 0;
      framesBefore = frames;
    } catch (error) {
      if (!(error instanceof StatusError)) throw error;
      if (stalledMs < (GRACE_MS.get(error.status) ?? 0)) return;
      const source = await readSourceFormat(connection);
      const reason = (source && model && describeMismatch(source, model)) ?? error.reason;
      throw new DeviceError(`The board on ${link.port} cannot ${activity}: ${reason}.`);
    }
    if (stalledMs >= link.timeoutMs) {
      throw new DeviceError(
        `The sample source of the board on ${link.port} has sent nothing for ` +
          `${link.timeoutMs / 1000} s. Check its power and its cable.`,
      );
    }
  };
}
