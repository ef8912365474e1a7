// Turns one connection's events into monitor events, until the board is lost or reset, or the
// monitor stops.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Device } from '../../device/connection/device.ts';
import { readFrontEnd, CHECK_EVERY_MS, watchModel } from '../../device/connection/front-end.ts';
import { decodeLiveWindow, PREDICTION_HEADER_BYTES } from '../../device/connection/live-windows.ts';
import { FrameType } from '../../device/protocol/protocol.ts';
import type { Gap, Health, Identity, Source } from './events.ts';
import { type RawStream, wentBack } from '../../device/connection/raw-stream.ts';
import type { Timeline } from './timeline.ts';
import { StreamAligner } from './stream-aligner.ts';
import { decodeDescription, type Description } from '../../device/bundles/description.ts';
import type { ImageHeader } from '../../device/bundles/image.ts';
import type { Reporter } from '../../support/reporter.ts';
import { decodeWearerProfile } from '../../device/wearer/wearer-profile.ts';

export interface IdentifiedBoard {
  device: Device;
  header: ImageHeader;
  model: Description;
  identity: Identity;
}

const CHECKS_PER_HEALTH = 4;

/** Reads which model and which wearer profile a board is running. */
export async function identify(device: Device, reporter: Reporter): Promise<IdentifiedBoard> {
  const header = await device.readHeader();
  const model = decodeDescription(header.description, device.port);
  const profile = await device.readWearerProfile();
  if (model.calibration && !decodeWearerProfile(profile, model, device.port).calibration) {
    reporter.warn(
      'This wearer has not calibrated, so an average baseline is used. Run `eegforge calibrate`.',
    );
  }
  const identity: Identity = {
    port: device.port,
    board: device.info.board,
    recipe: model.recipe,
    synthetic: model.synthetic,
    imageCrc: await device.imageCrc(),
    channels: header.channels,
    sampleRate: header.sampleRate,
    microvoltsPerCount: header.microvoltsPerCount,
    windowSeconds: model.windowSeconds,
    hopSeconds: model.hopSeconds,
    targets: model.targets,
    profile: profile && Buffer.from(profile).toString('base64'),
  };
  return { device, header, model, identity };
}

async function readHealth<Who extends Source>(
  device: Device,
  timeline: Timeline<Who>,
): Promise<Health> {
  const { lostFrames, damagedPackets } = await device.status();
  const frontEnd = await readFrontEnd(device);
  return {
    type: 'health',
    ...timeline.latest(),
    lostWindows: timeline.lostWindows,
    lostFrames,
    damagedPackets,
    overruns: frontEnd?.overruns,
    leadOff: frontEnd?.leadOff,
  };
}

export function restBetweenChecks(signal: AbortSignal): Promise<void> {
  return sleep(CHECK_EVERY_MS, undefined, { signal }).catch(() => undefined);
}

/** Calls `check` regularly and emits the board's health, until `check` gives the cause of a gap. */
export async function keepWatch<Who extends Source>(
  device: Device,
  timeline: Timeline<Who>,
  signal: AbortSignal,
  check: () => Promise<Gap['cause'] | undefined>,
): Promise<void> {
  try {
    for (let checks = 0; !signal.aborted; checks++) {
      const cause = await check();
      if (cause) return timeline.interrupt(cause);
      if (checks % CHECKS_PER_HEALTH === 0) timeline.emit(await readHealth(device, timeline));
      await restBetweenChecks(signal);
    }
  } catch (error) {
    // A board that still answers has lost its source, or its module has failed.
    if (await device.status().catch(() => undefined)) timeline.interrupt('source');
    throw error;
  }
}

/** Returns when the signal aborts or the board has been reset, and throws when it is lost. */
export async function follow(
  { device, header, model, identity }: IdentifiedBoard,
  rawStream: RawStream | undefined,
  timeline: Timeline,
  signal: AbortSignal,
): Promise<void> {
  const { link } = device;
  timeline.connect(identity);
  const aligner = new StreamAligner(timeline, identity, model, rawStream);
  const predictionBytes = PREDICTION_HEADER_BYTES + 4 * header.predictionWords;
  const seen: { packetMs?: number; replyMs?: number; window?: number } = {};
  let wasReset = false;
  link.listeners.set(FrameType.eventRaw, (payload) => {
    const packet = rawStream?.decode(payload);
    if (!packet || timeline.isBehind()) return;
    wasReset ||= wentBack(seen.packetMs, packet.boardMs);
    seen.packetMs = packet.boardMs;
    if (!wasReset) aligner.takePacket(packet);
  });
  link.listeners.set(FrameType.eventPrediction, (payload) => {
    if (payload.length < predictionBytes || timeline.isBehind()) return;
    const prediction = decodeLiveWindow(payload, timeline.nextWindow);
    wasReset ||= prediction.window <= (seen.window ?? -1);
    seen.window = prediction.window;
    if (!wasReset) aligner.takeWindow(prediction);
  });

  const checkSource = watchModel(device, header);
  try {
    await keepWatch(device, timeline, signal, async () => {
      const replyMs = await rawStream?.renew();
      wasReset ||= replyMs !== undefined && wentBack(seen.replyMs, replyMs);
      seen.replyMs = replyMs;
      if (wasReset) return 'reset';
      await checkSource();
      return undefined;
    });
  } finally {
    link.listeners.delete(FrameType.eventRaw);
    link.listeners.delete(FrameType.eventPrediction);
    await rawStream?.close();
  }
}
