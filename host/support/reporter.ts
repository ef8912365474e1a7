/** Receives a task's progress and warnings. The library itself never prints. */
export interface Reporter {
  /** `step` is a short phrase such as "Flashing". Without a total it only announces the step. */
  progress(step: string, done?: number, total?: number): void;
  warn(message: string): void;
  /** Something to know that is no problem, such as the port that was chosen, or a traced frame. */
  note?(message: string): void;
}

export const silentReporter: Reporter = {
  progress: () => undefined,
  warn: () => undefined,
};
