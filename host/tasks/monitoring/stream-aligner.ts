// Puts one connection's samples and predictions in their places on the timeline.

import type { Description } from '../../device/bundles/description.ts';
import { SAMPLE_BYTES } from '../../reference/samples.ts';
import type { LiveWindow } from '../../device/connection/live-windows.ts';
import type { Identity, Place } from './events.ts';
import { interpretPrediction } from './interpret.ts';
import type { RawPacket, RawStream, RawStreamMode } from '../../device/connection/raw-stream.ts';
import type { Timeline } from './timeline.ts';

/** A stretch is one file, which is read whole. This is 13 hours of 14 channels at 128 Hz. */
const MAX_STRETCH_BYTES = 2 ** 28;

export class StreamAligner {
  private latest: RawPacket | undefined;
  /** The stream's number for the stretch's first frame. */
  private origin = 0;
  /** A stream that the board has been asked to restart. */
  private abandoned: number | undefined;
  /** A restart costs a window. Were each loss to cause one, a bad cable would allow no prediction. */
  private mayRestart = true;
  private lostFrames = Infinity;

  /** `tap` is undefined for firmware that has none. */
  constructor(
    private readonly timeline: Timeline,
    private readonly identity: Identity,
    private readonly model: Description,
    private readonly mode: RawStreamMode,
    private readonly rawStream?: Pick<RawStream, 'restartStream' | 'msSince'>,
  ) {}

  takePacket(packet: RawPacket): void {
    const { timeline, latest, identity } = this;
    if (packet.stream === this.abandoned) return;
    const end = latest?.stream === packet.stream ? latest.firstFrame + latest.frames : undefined;
    const missed = packet.firstFrame - (end ?? 0);
    if (latest && end === undefined) timeline.interrupt(missed > 0 ? 'link' : 'source');
    else if (latest && (missed < 0 || (missed > 0 && this.mode === 'proof')))
      timeline.interrupt('link');
    if (this.mode === 'proof' && this.restarts(packet)) return;

    if (timeline.isInterrupted) {
      timeline.resume();
      this.origin = packet.firstFrame;
    } else {
      timeline.advance(missed / identity.sampleRate);
    }
    this.latest = packet;
    if (this.mode !== 'timing') {
      timeline.emit({
        type: 'samples',
        ...timeline.latest(),
        ...this.placeOf(packet.firstFrame),
        fromReset: this.origin === 0,
        counts: packet.counts,
      });
    }
    timeline.advance(packet.frames / identity.sampleRate);
  }

  takeWindow({ window, words, lost, lostFrames }: LiveWindow): void {
    const { timeline, identity, model } = this;
    // A log begins with the restart, so that all of it can be proven.
    if (this.mode === 'proof' && !this.latest) return;
    if (!this.rawStream) this.advanceByWindows(lost, lostFrames);
    const last = this.lastPacketOf(window);
    this.mayRestart = true;
    timeline.nextWindow = window + 1;
    timeline.lostWindows += lost;
    timeline.emit({
      type: 'prediction',
      ...timeline.latest(),
      window,
      seconds: model.windowSeconds + window * model.hopSeconds,
      ...interpretPrediction(model, identity.channels, words),
      lost,
      latencyMs: last && this.rawStream?.msSince(last.boardMs),
      words: [...words],
      place: last && this.placeOf(last.firstFrame + last.frames),
    });
  }

  /** Has the stream begun afresh, if this packet cannot be replayed or its file is full. */
  private restarts(packet: RawPacket): boolean {
    const { timeline } = this;
    const bytes = packet.firstFrame * this.identity.channels.length * SAMPLE_BYTES;
    const fromReset = timeline.isInterrupted ? packet.firstFrame === 0 : this.origin === 0;
    if (!this.mayRestart || (fromReset && bytes < MAX_STRETCH_BYTES)) return false;
    timeline.interrupt(fromReset ? 'rollover' : 'link');
    this.abandoned = packet.stream;
    this.mayRestart = false;
    this.rawStream?.restartStream();
    return true;
  }

  /** Without a tap, predictions are all that tells the time. */
  private advanceByWindows(lost: number, lostFrames: number): void {
    const { timeline, model } = this;
    if (lostFrames > this.lostFrames) timeline.interrupt('source');
    this.lostFrames = lostFrames;
    if (timeline.isInterrupted) timeline.resume();
    else timeline.advance((1 + lost) * model.hopSeconds);
  }

  /** The packet that ended a window comes just before its prediction, unless it was lost. */
  private lastPacketOf(window: number): RawPacket | undefined {
    const { latest, identity } = this;
    if (latest?.window !== window || this.timeline.isInterrupted) return undefined;
    const [windowFrames, hopFrames] = [identity.windowSeconds, identity.hopSeconds].map((seconds) =>
      Math.round(seconds * identity.sampleRate),
    );
    const beyondFirst = latest.firstFrame + latest.frames - windowFrames;
    return beyondFirst >= 0 && beyondFirst % hopFrames === 0 ? latest : undefined;
  }

  private placeOf(streamFrame: number): Place {
    return { stretch: this.timeline.stretch, frame: streamFrame - this.origin };
  }
}
