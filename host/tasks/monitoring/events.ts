// The events that a monitor emits. The terminal, the log and the dashboard all consume these.

import type { Target } from '../../../codegen/plan/plan.ts';

/** A board, its model and its wearer, as they were on connecting. */
export interface Identity {
  port: string;
  board: string;
  recipe: string;
  /** The model was trained on generated data. */
  synthetic: boolean;
  /** The CRC-32 of the whole image, as the board computed it from its flash. */
  imageCrc: number;
  channels: string[];
  sampleRate: number;
  microvoltsPerCount: number;
  windowSeconds: number;
  hopSeconds: number;
  targets: Target[];
  /** The active wearer profile, in base64. */
  profile?: string;
}

export interface Moment {
  /** The host's clock, in ISO 8601. */
  time: string;
  /** Seconds of signal since the first sample. Only gaps are timed by the host's clock. */
  elapsed: number;
}

/**
 * A position in the signal. `stretch`, a key of the log format, numbers the runs of samples that
 * have no gap. Frames count from 0 within each.
 */
export interface Place {
  stretch: number;
  frame: number;
}

interface Connected extends Moment, Identity {
  type: 'connected';
}

interface Disconnected extends Moment {
  type: 'disconnected';
  reason: string;
}

export const GAP_CAUSES = {
  disconnected: 'the board was disconnected',
  reset: 'the board was reset',
  source: 'the sample source stopped or lost samples',
  link: 'samples were lost on the way to the host',
  rollover: 'a new signal file was started',
};

/** Emitted when the signal is back. The gap ends at `elapsed`. */
export interface Gap extends Moment {
  type: 'gap';
  cause: keyof typeof GAP_CAUSES;
  seconds: number;
}

/** Frames as the module received them. The position is that of the first. */
export interface Samples extends Moment, Place {
  type: 'samples';
  /** The stretch began with a reset of the module, so the reference can replay it. */
  fromReset: boolean;
  /** Interleaved, in the model's channel order and unit. */
  counts: Int32Array;
}

export interface Prediction extends Moment {
  type: 'prediction';
  /** Counts from the board's last reset, as `seconds` does. */
  window: number;
  seconds: number;
  /** Each target by name; with valence and arousal, also `quadrant` and `state`. */
  values: Record<string, number | string>;
  /** The flags of each electrode that has any. */
  quality: Record<string, string[]>;
  saturated: number;
  novelty: number;
  /** Predictions that went missing just before this one. */
  lost: number;
  /** From the window's last sample entering the module to this reaching the host. */
  latencyMs?: number;
  /** The prediction's words, as the board sent them. */
  words: number[];
  /** The position just after the window's last frame, if the host received that frame. */
  place?: Place;
}

export interface Marker extends Moment {
  type: 'marker';
  text: string;
}

/** Emitted once a second. `lostWindows` is since the monitor's start, the rest the board's. */
export interface Health extends Moment {
  type: 'health';
  lostWindows: number;
  lostFrames: number;
  /** On the host's port and the source's port together. */
  damagedPackets: number;
  /** This and `leadOff` are present only if the front end reports them. */
  overruns?: number;
  leadOff?: string[];
}

export type MonitorEvent = Connected | Disconnected | Gap | Samples | Prediction | Marker | Health;
