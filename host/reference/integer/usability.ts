// Whether a window's prediction is usable: what is measured of its signal, and the limits on that.

import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Limits } from '../../../codegen/plan/usability.ts';
import type { Scaled } from './arithmetic.ts';

/** Levels are in input counts. */
export interface SignalChecks {
  /** The bits of the reasons `flat`, `railed` and `unrelated`. */
  faults: number;
  /** The distance of the closest two electrodes, or the limit `bridged` if that is less. */
  closest: number;
  amplitude: number;
  /** How many electrodes have the `mains` flag. */
  humming: number;
}

const SKETCH_SAMPLES = 16;

const [FLAT, RAILED, MAINS, BRIDGED, UNRELATED, AMPLITUDE, NOVELTY] = [1, 2, 4, 8, 16, 32, 64];
export const UNCALIBRATED = 128;
export const LOST_BITS = FLAT | RAILED;
export const FAULT_BITS = LOST_BITS | UNRELATED;

/** `windows` has each electrode's filtered window, and `flags` its quality flags. */
export function checkSignal(
  { countExponent, windowSamples }: Plan,
  { sketchStride, limits }: NonNullable<Plan['usability']>,
  windows: Scaled[],
  flags: number[],
): SignalChecks {
  const sketches = windows.map(({ samples, exponent }) =>
    Array.from({ length: SKETCH_SAMPLES }, (_, index) =>
      Math.floor(samples[(index * sketchStride) % windowSamples] * 2 ** (exponent - countExponent)),
    ),
  );
  const distances = sketches.flatMap((first, at) =>
    sketches
      .slice(at + 1)
      .map((second) => Math.max(...first.map((sample, i) => Math.abs(sample - second[i])))),
  );
  const sums = sketches.map((sketch) => sketch.reduce((sum, sample) => sum + Math.abs(sample), 0));
  const amplitude = Math.floor(Math.max(...sums) / SKETCH_SAMPLES);
  const far = Math.floor((amplitude * limits.unrelated) / 256);
  const isUnrelated = far > 0 && distances.every((distance) => distance >= far);
  return {
    faults: (flags.reduce((all, own) => all | own, 0) & LOST_BITS) | (isUnrelated ? UNRELATED : 0),
    closest: Math.min(limits.bridged, ...distances),
    amplitude,
    humming: flags.filter((own) => own & MAINS).length,
  };
}

/** The bits of the reasons that lie in the signal. Any of them keeps a window out of smoothing. */
export function signalReasons(limits: Limits, checks: SignalChecks, novelty: number): number {
  const { faults, closest, amplitude, humming } = checks;
  return (
    (faults & (limits.unrelated > 0 ? FAULT_BITS : LOST_BITS)) |
    (humming > limits.humming ? MAINS : 0) |
    (closest < limits.bridged ? BRIDGED : 0) |
    (amplitude < limits.quiet || amplitude > limits.loud ? AMPLITUDE : 0) |
    (novelty > limits.novelty ? NOVELTY : 0)
  );
}
