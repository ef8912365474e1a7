// Turns one connection's events into monitor events, until the board is lost or reset, or the
// monitor stops.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Device } from '../../device/connection/device.ts';
import { readFrontEnd } from '../../device/connection/front-end.ts';
import {
  CHECK_EVERY_MS,
  decodeLiveWindow,
  PREDICTION_HEADER_BYTES,
  watchSource,
} from '../../device/connection/live-windows.ts';
import { FrameType } from '../../device/protocol/protocol.ts';
import type { Health, Identity } from './events.ts';
import { RawStream, type RawStreamMode, wentBack } from '../../device/connection/raw-stream.ts';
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
  const { recipe, synthetic, windowSeconds, hopSeconds, targets } = model;
  const { channels, sampleRate, microvoltsPerCount } = header;
  const identity: Identity = {
    port: device.port,
    board: device.info.board,
    recipe,
    synthetic,
    imageCrc: await device.imageCrc(),
    channels,
    sampleRate,
    microvoltsPerCount,
    windowSeconds,
    hopSeconds,
    targets,
    profile: profile && Buffer.from(profile).toString('base64'),
  };
  return { device, header, model, identity };
}

interface FollowOptions {
  timeline: Timeline;
  mode: RawStreamMode;
  signal: AbortSignal;
  /** Whether the consumer is too far behind. Events are then dropped, and counted as lost. */
  isBehind(): boolean;
  /** Called before the first event, with whether the firmware has a raw stream. */
  onRawStream(present: boolean): void;
}

const CHECKS_PER_HEALTH = 4;

async function readHealth(device: Device, timeline: Timeline): Promise<Health> {
  const { losses } = await device.status();
  const frontEnd = await readFrontEnd(device.connection);
  return {
    type: 'health',
    ...timeline.latest(),
    lostWindows: timeline.lostWindows,
    lostFrames: losses.lostSourceFrames,
    damagedPackets: losses.damagedReplies + losses.damagedRequests + losses.damagedSourcePackets,
    overruns: frontEnd?.overruns,
    leadOff: frontEnd?.leadOff,
  };
}

/** Returns when the signal aborts or the board has been reset, and throws when it is lost. */
export async function follow(board: IdentifiedBoard, options: FollowOptions): Promise<void> {
  const { device, header, model, identity } = board;
  const { timeline, mode, signal, isBehind } = options;
  const { link } = device.connection;
  await link.request(FrameType.release);
  const rawStream = await RawStream.find(link, mode, header.channels.length);
  options.onRawStream(rawStream !== undefined);
  timeline.connect(identity);

  const alignerMode = rawStream ? mode : 'timing';
  const aligner = new StreamAligner(timeline, identity, model, alignerMode, rawStream);
  const seen: { packetMs?: number; replyMs?: number; window?: number } = {};
  let wasReset = false;
  link.listeners.set(FrameType.eventRaw, (payload) => {
    const packet = rawStream?.decode(payload);
    if (!packet || isBehind()) return;
    wasReset ||= wentBack(seen.packetMs, packet.boardMs);
    seen.packetMs = packet.boardMs;
    if (!wasReset) aligner.takePacket(packet);
  });
  link.listeners.set(FrameType.eventPrediction, (payload) => {
    if (payload.length < PREDICTION_HEADER_BYTES + 4 * header.predictionWords || isBehind()) return;
    const prediction = decodeLiveWindow(payload, timeline.nextWindow);
    wasReset ||= prediction.window <= (seen.window ?? -1);
    seen.window = prediction.window;
    if (!wasReset) aligner.takeWindow(prediction);
  });

  const checkSource = watchSource(device.connection, header);
  try {
    for (let checks = 0; !signal.aborted; checks++) {
      const replyMs = await rawStream?.renew();
      wasReset ||= replyMs !== undefined && wentBack(seen.replyMs, replyMs);
      seen.replyMs = replyMs;
      if (wasReset) return timeline.interrupt('reset');
      await checkSource();
      if (checks % CHECKS_PER_HEALTH === 0) timeline.emit(await readHealth(device, timeline));
      await sleep(CHECK_EVERY_MS, undefined, { signal }).catch(() => undefined);
    }
  } catch (error) {
    // A board that still answers has lost its source, or its module has failed.
    if (await device.status().catch(() => undefined)) timeline.interrupt('source');
    throw error;
  } finally {
    link.listeners.delete(FrameType.eventRaw);
    link.listeners.delete(FrameType.eventPrediction);
    await rawStream?.close();
  }
}
