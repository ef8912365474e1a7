// The library's public types. They import nothing, so that no inner type becomes a promise.

export interface Reporter {
  /** `task` is a short phrase such as "Flashing". Without a total it only announces the task. */
  progress(task: string, done?: number, total?: number): void;
  warn(message: string): void;
}

export interface Options {
  /** The library prints nothing. This hears of progress and of doubts about the data. */
  reporter?: Reporter;
}

/** For what the files do not state. Each is as its flag on the command line. */
export interface DataOptions extends Options {
  rate?: number;
  ratingScale?: { min: number; max: number };
  channelNames?: string[];
  unit?: string;
  ratings?: string;
}

export interface TrainOptions extends Options {
  /** A built-in name, a file, or a recipe's JSON value. The default is `galvao-knn`. */
  recipe?: string | object;
  channels?: string[];
  /** In bytes, for the module and its tables together. */
  flashBudget?: number;
  /** Counts the budget for the portable module. */
  portable?: boolean;
  /** The default is 1. */
  seed?: number;
  /** False neither uses nor keeps cached features. */
  cache?: boolean;
}

export interface EvaluateOptions extends TrainOptions {
  /** The default is the strictest that the data allows. */
  split?: 'shuffled' | 'blocked' | 'trial' | 'subject';
  /** Other data to score, in place of a split. */
  test?: Dataset;
}

export interface BuildOptions {
  /** A name, or the folder of a board of your own. */
  board: string;
  portable?: boolean;
}

export interface ConnectOptions extends Options {
  /** The default is the port of the only board that answers. */
  port?: string;
  baud?: number;
  /** Starts this board's emulator in place of opening a port. */
  emulate?: string;
  /** A recording that the emulator plays as the board's front end. `speed` 1 is real time. */
  replay?: { path: string; rate?: number; speed?: number };
}

export interface VerifyOptions extends DataOptions {
  /** A recording, a dataset or golden vectors. The default is synthetic edge cases. */
  data?: string;
  /** Stops after this many. */
  windows?: number;
}

export interface Dataset {
  readonly trials: readonly { subject: string; trial: string }[];
  readonly synthetic: boolean;
}

export interface Model {
  readonly recipe: string;
  readonly channels: readonly string[];
  readonly targets: readonly string[];
  save(path: string): Promise<void>;
}

export interface Bundle extends Model {
  readonly board: string;
  /** The module and its tables together. */
  readonly modelBytes: number;
}

/** Ratings are scaled to 0..1. The first three are absent for a class. */
export interface Scores {
  pcc?: number;
  mae?: number;
  rmse?: number;
  accuracy: number;
  balancedAccuracy: number;
  f1: number;
}

export interface Evaluation {
  split: string;
  windows: number;
  featureCount: number;
  synthetic: boolean;
  targets: Record<string, { float: Scores; fixed: Scores; trivial: Scores }>;
}

export interface Verification {
  /** Such as `run under emulation`. Absent where the board may be hardware. */
  how?: string;
  windows: number;
  /** Bit-exact means 0. */
  mismatches: number;
  firstMismatch?: {
    recording: string;
    window: number;
    stage: string;
    channel?: string;
    name: string;
    board: number;
    reference: number;
  };
  featureCount: number;
  ramBytes: number;
  modelBytes: number;
  instructionsPerWindow?: { mean: number; max: number };
  cyclesPerWindow?: { mean: number; max: number };
}

export interface Prediction {
  /** Counts from 0 at the board's start. */
  window: number;
  /** By target: a rating on the dataset's scale, or a label. Valence with arousal adds `quadrant` and `state`. */
  values: Record<string, number | string>;
  /** The faults of each electrode that has any. */
  quality: Record<string, string[]>;
  /** Above 1, the signal is unlike the training data. */
  novelty: number;
  /** Predictions that went missing just before this one. */
  lost: number;
}

export interface Connection {
  readonly port: string;
  readonly board: string;
  /** Until this succeeds the board keeps its earlier model. */
  flash(bundle: Bundle): Promise<void>;
  /** Live, until the loop is left or the signal aborts. */
  predictions(options?: { signal?: AbortSignal }): AsyncIterable<Prediction>;
  /** Also stops the emulator, if there is one. */
  close(): Promise<void>;
}
