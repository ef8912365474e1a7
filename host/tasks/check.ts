import { AT_REST } from '../data/synthetic/wearer.ts';
import { openWearerLine } from '../device/boards/wearer-line.ts';
import { CheckError } from '../support/errors.ts';
import { Capture } from './monitoring/capture.ts';
import type { AlphaProof, ElectrodeFitness, LiveEvent } from './monitoring/events.ts';
import { SignalCheck } from './monitoring/fitness/signal-check.ts';
import type { OptionsOf } from './options/tasks.ts';
import { findLiveBoard, openDashboard } from './steps/live.ts';
import { runTask } from './steps/run-task.ts';

export interface CheckResult {
  port: string;
  board: string;
  /** Absent where the board may be hardware. */
  how?: string;
  /** The signal is a synthetic wearer's. */
  synthetic: boolean;
  sampleRate: number;
  /** No electrode has a fault. */
  fit: boolean;
  electrodes: ElectrodeFitness[];
  /** How often the signal broke off meanwhile. */
  gaps: number;
  alpha?: AlphaProof;
}

const SAFETY_NOTE =
  'While anyone wears the electrodes, run the board from a battery and isolate its link (docs/how-to/wire-it-safely.md).';

/** Judges the front end's signal, electrode by electrode. An unfit signal is no exception. */
export function check(given: OptionsOf<'check'> = {}): Promise<CheckResult> {
  return runTask('check', given, async (options) => {
    const { seconds, maxImpedance, watch, web = false, signal, observer, reporter } = options;
    const { open, baudRate, how, wearerPort, synthetic = false } = await findLiveBoard(options);
    if (!how) reporter.note?.(SAFETY_NOTE);
    const repeats = Boolean(watch) || web !== false;
    const reconnectSeconds = repeats ? undefined : 0;
    const capture = new Capture(open, {
      baudRate,
      reconnectSeconds,
      signal,
      reporter,
      syntheticWearer: synthetic,
    });
    const answer = (text = ''): void =>
      void (checking.wantsAlpha ||= /^a(?:lpha)?$/i.test(text.trim()));
    const show = (event: LiveEvent): void =>
      [dashboard, observer].forEach((view) => view?.take(event));
    const checking: SignalCheck = new SignalCheck(capture, {
      ...{ seconds, repeats, reporter, show, prompt: show, maxKilohms: maxImpedance },
      askWearer: (state) => wearer.ask(state),
    });
    checking.wantsAlpha = options.alpha ?? false;
    const dashboard = await openDashboard(options, answer, { page: 'check' });
    const wearer = openWearerLine(wearerPort);
    try {
      wearer.ask(AT_REST);
      observer?.begin?.({ now: () => capture.now(), mark: answer });
      for await (const event of capture) {
        // The markers are the alpha test's own, and the test current would pass for a fault.
        const isInternal = event.type === 'marker' || 'hasTestCurrent' in event;
        if (!isInternal) show(event);
        checking.take(event);
      }
    } finally {
      dashboard?.close();
      wearer.close();
    }

    const { source, judged, gaps, alpha } = checking;
    const { electrodes } = judged;
    if (!source || electrodes.length === 0)
      throw new CheckError('The check was stopped before it had a second of signal. Run it again.');
    const { port, board, sampleRate } = source;
    const fit = electrodes.every(({ faults }) => faults.length === 0);
    return { port, board, how, synthetic, sampleRate, fit, electrodes, gaps, alpha };
  });
}
