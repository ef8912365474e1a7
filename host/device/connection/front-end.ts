import { unsignedWords } from '../../support/bytes.ts';
import { FrameType, Status } from '../protocol/protocol.ts';
import { readSourceFormat, type Connection } from './connection.ts';

/** The front end is the part that samples come from. The counts are since the board's last reset. */
interface FrontEndReport {
  /** `stream`, `cyton` or `ads1299`. */
  kind: string;
  /** Why the board last restarted the front end. Absent once samples arrive again. */
  fault?: 'silent' | 'wrong part' | 'settings not kept' | 'unknown';
  receivedFrames: number;
  /** Frames lost for any reason. A loss is counted when the next frame reaches the model. */
  lostFrames: number;
  /** Frames dropped because the buffer was full: the model is too slow for it. */
  overruns: number;
  /** Frames not read in time, as while flash is written. */
  missedFrames: number;
  /** Packets or frames that failed their check. */
  damaged: number;
  restarts: number;
  /** The electrodes that are off. Absent if the front end does not sense that. */
  leadOff?: string[];
}

const KINDS = ['stream', 'cyton', 'ads1299'];
const REPORT_BYTES = 40;
const FAULTS = new Map<number, FrontEndReport['fault']>([
  [Status.frontEndSilent, 'silent'],
  [Status.frontEndWrongPart, 'wrong part'],
  [Status.frontEndUnset, 'settings not kept'],
]);

/** Undefined if the firmware is too old to report this. */
export async function readFrontEnd(connection: Connection): Promise<FrontEndReport | undefined> {
  const reply = await connection.link.requestIfKnown(FrameType.frontEnd, undefined, REPORT_BYTES);
  if (!reply) return undefined;
  const [kind, status, receivedFrames, lostFrames, overruns, ...rest] = unsignedWords(reply);
  const [missedFrames, damaged, restarts, sensesLeadOff, offBits] = rest;
  const channels = offBits === 0 ? [] : ((await readSourceFormat(connection))?.channels ?? []);
  return {
    kind: KINDS.at(kind) ?? 'unknown',
    fault: status === Status.ok ? undefined : (FAULTS.get(status) ?? 'unknown'),
    ...{ receivedFrames, lostFrames, overruns, missedFrames, damaged, restarts },
    leadOff: sensesLeadOff ? channels.filter((_, at) => (offBits >> at) & 1) : undefined,
  };
}
