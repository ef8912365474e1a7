export interface Channel {
  /** The usual spelling of an electrode's name (`Fp1`, `T7`); any other name as in the file. */
  name: string;
  sampleRate: number;
  microvolts: Float64Array;
}

export interface Recording {
  path: string;
  channels: Channel[];
  /** Columns and signals that are no voltages: time, counters, markers and the like. */
  ignored?: string[];
}

/** Chosen channels of a stretch of a recording, in a chosen order and at one rate. */
export interface Signal {
  sampleRate: number;
  channels: string[];
  /** One array for each channel, all of one length. */
  microvolts: Float64Array[];
}
