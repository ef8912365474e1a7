// Runs a check on a capture's events: impedance, then the signal, and the alpha test when asked.

import { EYES_CLOSED, EYES_OPEN } from '../../../data/cues/load.ts';
import { mean } from '../../../reference/float/statistics.ts';
import type { Capture } from '../capture.ts';
import { CuedSession, type Stage } from '../cued/session.ts';
import { DEAD_FAULTS } from '../display-text.ts';
import type { AlphaProof, BoardEvent, Fitness, Samples, Source } from '../events.ts';
import { type EyeSpectra, judgeAlpha } from './alpha.ts';
import { type Contacts, judgeElectrodes } from './electrodes.ts';
import { kilohmsOf } from './impedance.ts';
import { densityOf, secondsOf } from './spectra.ts';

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
  private readonly contacts: Contacts;
  /** Each channel's latest samples of one kind, in µV. A gap leaves only its whole seconds. */
  private recent: number[][] = [];
  private latest: Samples | undefined;
  private framesJudged = 0;
  private updatedAt = -Infinity;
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
    if (event.type === 'health' && this.latest && !this.latest.hasTestCurrent)
      this.contacts.leadOff = event.leadOff;
    if (event.type === 'marker' && this.test) {
      const { label: open } = EYES_OPEN;
      this.test.eyes =
        event.text === open ? 'open' : event.text === EYES_CLOSED.label ? 'closed' : undefined;
    }
    if (event.type === 'samples' && this.source) this.takeSamples(event, this.source);
  }

  private takeSamples(samples: Samples, source: Source): void {
    const { capture, options } = this;
    const secondFrames = Math.ceil(source.sampleRate);
    const seconds = samples.hasTestCurrent ? IMPEDANCE_SECONDS : options.seconds;
    this.keep(samples, source, seconds * secondFrames);
    const frames = this.recent[0].length;
    const isFull = frames >= seconds * secondFrames;
    if (samples.hasTestCurrent) {
      if (isFull && capture.wantsTestCurrent) this.measureImpedance(source);
    } else if (!capture.wantsTestCurrent) {
      const before = Math.floor(this.framesJudged / secondFrames);
      this.framesJudged += samples.counts.length / source.channels.length;
      if (frames >= secondFrames && Math.floor(this.framesJudged / secondFrames) > before)
        this.keepEyeSpectra(source, secondFrames);
    }
    const isDue = samples.elapsed >= this.updatedAt + UPDATE_SECONDS;
    const isEeg = !samples.hasTestCurrent && frames >= secondFrames;
    if (!isDue) return;
    this.updatedAt = samples.elapsed;
    if (isEeg) this.judge(source);
    if (isEeg && isFull && !capture.wantsTestCurrent && !this.test) this.decide(secondFrames);
    this.show();
  }

  private keep(
    samples: Samples,
    { channels, sampleRate, microvoltsPerCount }: Source,
    most: number,
  ): void {
    const { latest } = this;
    if (!latest || latest.hasTestCurrent !== samples.hasTestCurrent)
      this.recent = channels.map(() => []);
    else if (latest.stretch !== samples.stretch) {
      // No second may span a gap. The test current's tone needs all its seconds unbroken.
      const keptFrames = samples.hasTestCurrent ? Infinity : Math.ceil(sampleRate);
      for (const own of this.recent) own.length -= own.length % keptFrames;
    }
    this.latest = samples;
    samples.counts.forEach((count, at) =>
      this.recent[at % channels.length].push(count * microvoltsPerCount),
    );
    // Whole seconds go at a time, so that the seconds stay where they were.
    const secondFrames = Math.ceil(sampleRate);
    for (const own of this.recent)
      if (own.length >= most + secondFrames) own.splice(0, secondFrames);
  }

  private get microvolts(): Float64Array[] {
    return this.recent.map((own) => Float64Array.from(own));
  }

  private measureImpedance({ sampleRate }: Source): void {
    const { testCurrent } = this.capture;
    this.contacts.kilohms = this.microvolts.map(
      (own) =>
        testCurrent &&
        kilohmsOf(own.subarray(0, IMPEDANCE_SECONDS * sampleRate), sampleRate, testCurrent),
    );
    this.capture.wantsTestCurrent = false;
    this.framesJudged = 0;
  }

  private judge(source: Source): void {
    const { microvolts } = this;
    const { sampleRate } = source;
    const all = microvolts.map((own) =>
      secondsOf(own, sampleRate).map((one) => densityOf(one, sampleRate)),
    );
    const [[{ binHz, values }]] = all;
    const bins = [...values.subarray(0, HIGHEST_SHOWN_HZ / binHz + 1).keys()];
    const densities = all.map((own) =>
      bins.map((bin) => Number(mean(own.map((one) => one.values[bin])).toPrecision(3))),
    );
    const electrodes = judgeElectrodes(source, microvolts, this.contacts);
    this.judged = { electrodes, spectrum: { binHz, densities } };
  }

  /** What follows once enough signal has been judged. */
  private decide(secondFrames: number): void {
    const { capture, options } = this;
    if (this.wantsAlpha) this.beginAlphaTest();
    else if (!options.repeats) capture.stop();
    else if (this.framesJudged >= ROUNDS_PER_IMPEDANCE * options.seconds * secondFrames)
      capture.wantsTestCurrent = capture.testCurrent !== undefined;
  }

  private noSpectra(): EyeSpectra {
    return { open: this.recent.map(() => []), closed: this.recent.map(() => []) };
  }

  private beginAlphaTest(): void {
    const { capture } = this;
    const session = new CuedSession(ALPHA_CUES, {
      ...this.options,
      latest: () => capture.latest(),
      mark: (text, at) => capture.mark(text, at),
      finish: () => {
        const live = this.judged.electrodes.map(({ name, faults }) =>
          faults.some((fault) => DEAD_FAULTS.includes(fault)) ? undefined : name,
        );
        this.alpha = judgeAlpha(live, this.test?.spectra ?? this.noSpectra());
        [this.test, this.wantsAlpha] = [undefined, false];
      },
    });
    [this.test, this.alpha] = [{ session, spectra: this.noSpectra() }, undefined];
  }

  private keepEyeSpectra({ sampleRate }: Source, secondFrames: number): void {
    const { eyes, spectra } = this.test ?? {};
    if (!eyes || !spectra) return;
    this.recent.forEach((own, channel) =>
      spectra[eyes][channel].push(
        densityOf(Float64Array.from(own.slice(-secondFrames)), sampleRate),
      ),
    );
  }

  private show(): void {
    const { capture, judged, alpha } = this;
    const measures = capture.wantsTestCurrent || this.latest?.hasTestCurrent;
    const activity = measures
      ? 'measuring impedance'
      : this.test
        ? 'testing alpha'
        : 'judging the signal';
    this.options.show({ type: 'fitness', ...capture.latest(), activity, ...judged, alpha });
  }
}
