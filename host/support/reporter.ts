/** Where long work tells of its progress and its doubts. The library itself never prints. */
export interface Reporter {
  /** `task` is a short phrase such as "Flashing". Without a total it only announces the task. */
  progress(task: string, done?: number, total?: number): void;
  warn(message: string): void;
}

export const silentReporter: Reporter = {
  progress: () => undefined,
  warn: () => undefined,
};
