// A synthetic wearer: endless generated EEG that follows what the wearer is asked to do.

import { z } from 'zod';
import { Random } from '../../support/random.ts';
import { drawTraits, frontalSide, rhythm, RHYTHMS } from './signal.ts';

const level = z.number().min(-1).max(1);

export const wearerStateSchema = z.object({
  eyesClosed: z.boolean(),
  valence: level,
  arousal: level,
});

export type WearerState = z.infer<typeof wearerStateSchema>;

export const AT_REST: WearerState = { eyesClosed: false, valence: 0, arousal: 0 };

/** How an electrode meets the scalp. */
export interface Contact {
  kilohms: number;
  fault?: 'off' | 'flat' | 'noise' | 'mains50' | 'mains60';
  /** The electrode whose signal it shares. */
  bridgedTo?: string;
}

/** Plain data, so that it can be sent to an emulator's process. */
export interface WearerSetup {
  sampleRate: number;
  /** An input without a contact has no electrode. */
  inputs: { name: string; contact?: Contact }[];
  seed: number;
}

/** The same person sits at every emulator, so that sessions from different runs fit together. */
const PERSON_SEED = 1;
/** Samples are kept for this many frames, which is more than any front end reads at once. */
const KEPT_FRAMES = 1024;
/** Left to itself, the wearer opens and closes its eyes this often. */
const IDLE_SECONDS = 20;
const REACTION_SECONDS = 0.3;
const MICROVOLTS = { amplifierNoise: 0.15, looseContact: 120, strongHum: 100 };

/** How many times larger alpha is with closed eyes: most at the back of the head. */
const alphaRise = (name: string): number => (/^[OPI]/.test(name) ? 3 : 1.5);

export class SyntheticWearer {
  readonly sampleRate: number;
  readonly channels: string[];
  /** Rings, in which frame n lies at n modulo the length. An input that is off has no samples. */
  readonly microvolts: Float64Array[];
  /** What it has been asked to do, if anything. */
  asked: WearerState | undefined;
  private frames = 0;
  /** Its state, which follows the one asked for after a moment. */
  private readonly now = { closed: 0, valence: 0, arousal: 0 };
  private readonly sources: (() => number)[];
  private readonly random: Random;

  constructor(private readonly setup: WearerSetup) {
    const { sampleRate, inputs, seed } = setup;
    this.sampleRate = sampleRate;
    this.channels = inputs.map(({ name }) => name);
    this.random = new Random(seed);
    this.microvolts = inputs.map(
      ({ contact }) => new Float64Array(!contact || contact.fault === 'off' ? 0 : KEPT_FRAMES),
    );
    const traits = drawTraits(this.channels, new Random(PERSON_SEED));
    this.sources = traits.electrodes.map(({ name, gain, offset }, input) => {
      const { fault } = inputs[input].contact ?? {};
      if (fault === 'flat') return () => 0;
      const brain = this.brainAt(name, traits);
      const hum = fault?.startsWith('mains') ? MICROVOLTS.strongHum : traits.mainsMicrovolts;
      const humStep = (2 * Math.PI * (fault === 'mains60' ? 60 : 50)) / sampleRate;
      const noise = (): number =>
        fault === 'noise' ? MICROVOLTS.looseContact * this.random.normal() : 0;
      return () => offset + gain * brain() + hum * Math.sin(humStep * this.frames) + noise();
    });
  }

  generateUpTo(frame: number): void {
    const { microvolts, channels, setup } = this;
    for (; this.frames <= frame; this.frames++) {
      this.react();
      const scalp = this.sources.map((source, input) => microvolts[input].length && source());
      setup.inputs.forEach(({ contact }, input) => {
        if (microvolts[input].length === 0) return;
        const from = contact?.bridgedTo ? channels.indexOf(contact.bridgedTo) : input;
        const noise = MICROVOLTS.amplifierNoise * this.random.normal();
        microvolts[input][this.frames % KEPT_FRAMES] = scalp[from] + noise;
      });
    }
  }

  private react(): void {
    const { now, sampleRate } = this;
    const eyesClosed = Math.floor(this.frames / sampleRate / IDLE_SECONDS) % 2 === 1;
    const wanted = this.asked ?? { ...AT_REST, eyesClosed };
    const share = 1 / (REACTION_SECONDS * sampleRate);
    now.closed += share * (Number(wanted.eyesClosed) - now.closed);
    now.valence += share * (wanted.valence - now.valence);
    now.arousal += share * (wanted.arousal - now.arousal);
  }

  private brainAt(name: string, traits: ReturnType<typeof drawTraits>): () => number {
    const { now, random, sampleRate } = this;
    const sum = (bands: typeof RHYTHMS.fast): (() => number) => {
      const parts = bands.map((band) => rhythm(band, sampleRate, random));
      return () => parts.reduce((total, next) => total + next(), 0);
    };
    const [background, fast] = [RHYTHMS.background, RHYTHMS.fast].map(sum);
    const alpha = sum([RHYTHMS.alpha(traits)]);
    const [rise, side] = [Math.log(alphaRise(name)), frontalSide(name)];
    return () =>
      background() +
      alpha() * Math.exp(rise * now.closed + 0.5 * side * now.valence) +
      fast() * Math.exp(0.5 * now.arousal);
  }
}
