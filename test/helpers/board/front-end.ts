import { readFrontEnd } from '../../../host/device/connection/front-end.ts';
import { FrameType, Status } from '../../../host/device/protocol/protocol.ts';
import { unsignedWords } from '../../../host/support/bytes.ts';

const KINDS = ['stream', 'cyton', 'ads1299'];
const FAULTS = new Map([
  [Status.frontEndSilent, 'silent'],
  [Status.frontEndWrongPart, 'wrong part'],
  [Status.frontEndUnset, 'settings not kept'],
]);

/** What the host reads of a front end, and the rest of the firmware's report. */
export async function frontEndReport(device) {
  const reply = await device.link.request(FrameType.frontEnd, undefined, 40);
  const [kind, status, receivedFrames, lostFrames, , missedFrames, damaged, restarts] =
    unsignedWords(reply);
  return {
    kind: KINDS[kind],
    fault: status === Status.ok ? undefined : (FAULTS.get(status) ?? 'unknown'),
    ...{ receivedFrames, lostFrames, missedFrames, damaged, restarts },
    ...(await readFrontEnd(device)),
  };
}
