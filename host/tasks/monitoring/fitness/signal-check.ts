// Runs a check on a capture's events: impedance, then the signal, and the alpha test when asked.

import { EYES_CLOSED, EYES_OPEN } from '../../../data/cues/load.ts';
import { mean } from '../../../reference/float/statistics.ts';
import { CheckError } from '../../../support/errors.ts';
import type { Capture } from '../capture.ts';
import { CuedSession, type Stage } from '../cued/session.ts';
import { DEAD_FAULTS } from '../display-text.ts';
import type { AlphaProof, BoardEvent, Fitness, Samples, Source } from '../events.ts';
import { type EyeSpectra, judgeAlpha } from './alpha.ts';
import { type Contacts, judgeElectrodes } from './electrodes.ts';
import { kilohmsOf } from './impedance.ts';
import { SecondCutter } from './seconds.ts';
import { densityOf } from './spectra.ts';

interface CheckOptions extends Pick<Stage, 'prompt' | 'askWearer' | 'reporter'> {
  /** How much signal is judged at a time. */
  seconds: number;
  maxKilohms: number;
  /** Goes on until the capture is stopped, and measures the impedance again now and then. */
  repeats: boolean;
  show(fitness: Fitness): void;
}

const IMPEDANCE_SECONDS = 4;
/** While it repeats, this many times `seconds` lie between two measurements of impedance. */
const ROUNDS_PER_IMPEDANCE = 4;
const PATIENCE_SECONDS = 20;
const UPDATE_SECONDS = 0.5;
const HIGHEST_SHOWN_HZ = 65;
/** Open, closed, closed, open: a steady drift then favours neither. */
const ALPHA_CUES = [EYES_OPEN, EYES_CLOSED, EYES_CLOSED, EYES_OPEN].map((cue) => ({
  ...cue,
  seconds: 8,
}));

export class SignalCheck {
  source: Source | undefined;
  /** The latest judgement. */
  judged: Pick<Fitness, 'electrodes' | 'spectrum'> = {
    electrodes: [],
    spectrum: { binHz: 1, densities: [] },
  };
  alpha: AlphaProof | undefined;
  wantsAlpha = false;
  gaps = 0;
  private readonly contacts: Contacts;
  private readonly cutter = new SecondCutter();
  /** The latest unbroken seconds, all with the test current or all without. */
  private seconds: Float64Array[][] = [];
  private hadTestCurrent: true | undefined;
  /** Since the latest measurement or test. */
  private secondsJudged = 0;
  /** When a second was last completed, and when the state was last shown. */
  private wholeAt = 0;
  private shownAt = -Infinity;
  private test: { session: CuedSession; spectra: EyeSpectra; eyes?: keyof EyeSpectra } | undefined;

  constructor(
    private readonly capture: Capture,
    private readonly options: CheckOptions,
  ) {
    this.contacts = { maxKilohms: options.maxKilohms };
  }

  take(event: BoardEvent): void {
    this.test?.session.take(event);
    if (event.type === 'connected' && !this.source) {
      this.source = event;
      this.capture.wantsTestCurrent = this.capture.testCurrent !== undefined;
    }
    // The front end senses no lead-off while its test current flows.
    if (event.type === 'health' && !this.hadTestCurrent) this.contacts.leadOff = event.leadOff;
    if (event.type === 'gap') {
      this.gaps++;
      this.wholeAt += event.seconds;
    }
    if (event.type === 'marker' && this.test) {
      const { label: open } = EYES_OPEN;
      this.test.eyes =
        event.text === open ? 'open' : event.text === EYES_CLOSED.label ? 'closed' : undefined;
    }
    if (event.type === 'samples' && this.source) this.takeSamples(event, this.source);
  }

  private takeSamples(samples: Samples, source: Source): void {
    const { capture, options } = this;
    const { hasTestCurrent, elapsed } = samples;
    const wanted = hasTestCurrent ? IMPEDANCE_SECONDS : options.seconds;
    if (hasTestCurrent !== this.hadTestCurrent)
      [this.seconds, this.hadTestCurrent] = [[], hasTestCurrent];
    for (const second of this.cutter.take(samples, source)) {
      this.seconds = [...this.seconds, second].slice(-wanted);
      this.wholeAt = elapsed;
      const isFull = this.seconds.length === wanted;
      if (hasTestCurrent) {
        if (isFull && capture.wantsTestCurrent) this.measureImpedance(source);
        continue;
      }
      this.secondsJudged++;
      this.judge(source);
      if (isFull && !capture.wantsTestCurrent && !this.test) this.decide();
    }
    if (elapsed > this.wholeAt + PATIENCE_SECONDS) {
      throw new CheckError(
        `The signal on ${source.port} has had no unbroken second in ${PATIENCE_SECONDS} s. Check the front end's cable or radio, and the link to the board.`,
      );
    }
    if (elapsed < this.shownAt + UPDATE_SECONDS) return;
    this.shownAt = elapsed;
    this.show();
  }

  /** For each channel, its latest seconds. */
  private get byChannel(): Float64Array[][] {
    return this.seconds[0].map((_, channel) => this.seconds.map((second) => second[channel]));
  }

  private measureImpedance({ sampleRate }: Source): void {
    const { testCurrent } = this.capture;
    this.contacts.kilohms = this.byChannel.map(
      (own) => testCurrent && mean(own.map((second) => kilohmsOf(second, sampleRate, testCurrent))),
    );
    this.capture.wantsTestCurrent = false;
    this.secondsJudged = 0;
  }

  private judge(source: Source): void {
    const { byChannel, test } = this;
    const all = byChannel.map((own) => own.map((second) => densityOf(second, source.sampleRate)));
    const [[{ binHz, values }]] = all;
    const bins = [...values.subarray(0, HIGHEST_SHOWN_HZ / binHz + 1).keys()];
    const densities = all.map((own) =>
      bins.map((bin) => Number(mean(own.map((one) => one.values[bin])).toPrecision(3))),
    );
    const electrodes = judgeElectrodes(source, byChannel, this.contacts);
    this.judged = { electrodes, spectrum: { binHz, densities } };
    if (test?.eyes) test.spectra[test.eyes].push(all.map((own) => own[own.length - 1]));
  }

  /** What follows once enough signal has been judged. */
  private decide(): void {
    const { capture, options } = this;
    if (this.wantsAlpha) this.beginAlphaTest();
    else if (!options.repeats) capture.stop();
    else if (this.secondsJudged >= ROUNDS_PER_IMPEDANCE * options.seconds)
      capture.wantsTestCurrent = capture.testCurrent !== undefined;
  }

  private beginAlphaTest(): void {
    const { capture } = this;
    const spectra: EyeSpectra = { open: [], closed: [] };
    const session = new CuedSession(ALPHA_CUES, {
      ...this.options,
      latest: () => capture.latest(),
      mark: (text, at) => capture.mark(text, at),
      finish: () => {
        const live = this.judged.electrodes.map(({ name, faults }) =>
          faults.some((fault) => DEAD_FAULTS.includes(fault)) ? undefined : name,
        );
        this.alpha = judgeAlpha(live, spectra);
        [this.test, this.wantsAlpha, this.secondsJudged] = [undefined, false, 0];
      },
    });
    [this.test, this.alpha] = [{ session, spectra }, undefined];
  }

  private show(): void {
    const { capture, judged, alpha } = this;
    const measures = capture.wantsTestCurrent || this.hadTestCurrent;
    const activity = measures
      ? 'measuring impedance'
      : this.test
        ? 'testing alpha'
        : 'judging the signal';
    this.options.show({ type: 'fitness', ...capture.latest(), activity, ...judged, alpha });
  }
}
