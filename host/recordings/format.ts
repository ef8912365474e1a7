import { InputError } from '../support/errors.ts';
import type { Reporter } from '../support/reporter.ts';
import type { Recording } from './recording.ts';

export interface Source {
  path: string;
  bytes: Buffer;
  /** The user's rate, for a file that states none. */
  sampleRate?: number;
  reporter: Reporter;
}

export interface RecordingFormat {
  name: string;
  /** Decides by content, since extensions are often wrong. */
  recognises(bytes: Buffer): boolean;
  read(source: Source): Recording;
}

export const MAX_SAMPLE_RATE = 100_000;

export function isSampleRate(rate: number): boolean {
  return rate > 0 && rate <= MAX_SAMPLE_RATE;
}

/** A rate or a time as messages show it. */
export function rounded(value: number): number {
  return Number(value.toFixed(3));
}

/** Refuses a user's rate that is further from the file's own than the fraction `tolerance`. */
export function checkGivenRate(source: Source, stated: number, tolerance = 0.001): void {
  const given = source.sampleRate;
  if (given === undefined || Math.abs(given / stated - 1) <= tolerance) return;
  throw new InputError(
    `${source.path} says that its sample rate is ${rounded(stated)} Hz, but ${given} Hz was ` +
      "given. Correct or leave out --rate, or the manifest's rate column.",
  );
}
