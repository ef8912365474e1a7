// Signals in and out of the vector kernels.

import { PAGE_BYTES } from '../../../runtime/wat.ts';
import { newSignal } from '../signal.ts';
import { type Kernels, kernelsOn, PASS_SAMPLES } from './kernels.ts';

const SAMPLE_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** A longer signal is filtered in stretches, so that the kernels' memory stays small. */
const STRETCH_SAMPLES = 8192;

let space: { samples: Float64Array; kernels: Kernels } | undefined;

function spaceFor(samples: number): NonNullable<typeof space> {
  if (!space || space.samples.length < samples) {
    const initial = Math.ceil((2 * samples * SAMPLE_BYTES) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial });
    space = { samples: new Float64Array(memory.buffer), kernels: kernelsOn(memory) };
  }
  return space;
}

function inPasses(length: number): number {
  return Math.ceil(length / PASS_SAMPLES) * PASS_SAMPLES;
}

/** Fills out the last pass with a value that adds nothing to a sum, and gives the address after it. */
function padded(samples: Float64Array, length: number, neutral: number): number {
  const end = inPasses(length);
  for (let i = length; i < end; i++) samples[i] = neutral;
  return end * SAMPLE_BYTES;
}

/** output[i] = Σ taps[k] input[step i + taps.length - 1 - k], wherever all of those inputs exist. */
export function convolve(input: Float64Array, taps: Float64Array, step: 1 | 2): Float64Array {
  const output = newSignal(Math.floor((input.length - taps.length) / step) + 1);
  const inputAt = STRETCH_SAMPLES + taps.length;
  const { samples, kernels } = spaceFor(inputAt + taps.length + step * STRETCH_SAMPLES);
  samples.set(taps, STRETCH_SAMPLES);
  for (let first = 0; first < output.length; first += STRETCH_SAMPLES) {
    const count = Math.min(output.length - first, STRETCH_SAMPLES);
    samples.set(input.subarray(step * first, step * (first + count - 1) + taps.length), inputAt);
    (step === 1 ? kernels.convolve1 : kernels.convolve2)(
      0,
      inPasses(count) * SAMPLE_BYTES,
      (inputAt + taps.length - 1) * SAMPLE_BYTES,
      STRETCH_SAMPLES * SAMPLE_BYTES,
      inputAt * SAMPLE_BYTES,
    );
    output.set(samples.subarray(0, count), first);
  }
  return output;
}

/** The variance of the signal, of its differences, of theirs, and so on up to `highestOrder`. */
export function variancesOfDifferences(signal: Float64Array, highestOrder: number): number[] {
  const { samples, kernels } = spaceFor(inPasses(signal.length) + 1);
  samples.set(signal);
  const variances = [];
  for (let order = 0; order <= highestOrder; order++) {
    const length = signal.length - order;
    if (order > 0) kernels.differentiate(0, inPasses(length) * SAMPLE_BYTES);
    const mean = kernels.sum(0, padded(samples, length, 0)) / length;
    variances.push(kernels.sumSquaredDeviations(0, padded(samples, length, mean), mean) / length);
  }
  return variances;
}

/** Shannon's, in bits, of the powers once they are normalised: -Σ p log2 p. Of no power, it is 0. */
export function entropy(powers: Float64Array): number {
  const { samples, kernels } = spaceFor(inPasses(powers.length));
  samples.set(powers);
  const end = padded(samples, powers.length, 0);
  const total = kernels.sum(0, end);
  return total > 0 ? 0 - kernels.sumInformation(0, end, total) : 0;
}
