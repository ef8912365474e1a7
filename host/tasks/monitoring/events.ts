// What a monitor tells of a board. The terminal, the log and the dashboard all read these.

import type { Target } from '../../../codegen/plan/plan.ts';

/** A board, its model and its wearer, as they were on connecting. */
export interface Identity {
  port: string;
  board: string;
  recipe: string;
  /** The model was trained on generated data. */
  synthetic: boolean;
  /** Of the whole image, as the board computed it from its flash. */
  imageCrc: number;
  channels: string[];
  sampleRate: number;
  microvoltsPerCount: number;
  windowSeconds: number;
  hopSeconds: number;
  targets: Target[];
  /** The bytes of the wearer's profile in force, in base64. */
  profile?: string;
}

export interface Moment {
  /** The host's clock, in ISO 8601. */
  time: string;
  /** Seconds since the monitor's first sample: by the signal, and across a gap by the host's clock. */
  elapsed: number;
}

/** A place in the signal. A stretch is unbroken, and its frames count from 0. */
export interface Place {
  stretch: number;
  frame: number;
}

export interface Connected extends Moment, Identity {
  type: 'connected';
}

export interface Disconnected extends Moment {
  type: 'disconnected';
  reason: string;
}

export const GAP_CAUSES = {
  disconnected: 'the board was out of reach',
  reset: 'the board was reset',
  source: 'the signal broke off at the board',
  link: 'samples were lost on the way to the host',
  rollover: 'a new signal file was begun',
};

/** Told when the signal is back. It ends at `elapsed`. */
export interface Gap extends Moment {
  type: 'gap';
  cause: keyof typeof GAP_CAUSES;
  seconds: number;
}

/** Frames as the module took them. The place is that of the first. */
export interface Samples extends Moment, Place {
  type: 'samples';
  /** The stretch began with a reset of the module, so the reference can replay it. */
  fromReset: boolean;
  /** Interleaved, in the model's channel order and unit. */
  counts: Int32Array;
}

export interface Prediction extends Moment {
  type: 'prediction';
  /** Counts from the board's start, as `seconds` does. */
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
  /** As the board sent them. */
  words: number[];
  /** Just after the window's last frame, if that frame was seen. */
  place?: Place;
}

export interface Marker extends Moment {
  type: 'marker';
  text: string;
}

/** Told once a second. `lostWindows` counts from the monitor's start, the rest from the board's. */
export interface Health extends Moment {
  type: 'health';
  lostWindows: number;
  lostFrames: number;
  /** On either wire. */
  damagedPackets: number;
  /** Of a front end that reports them. */
  overruns?: number;
  leadOff?: string[];
}

export type MonitorEvent = Connected | Disconnected | Gap | Samples | Prediction | Marker | Health;
