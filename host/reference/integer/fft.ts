import { divideFloor } from './arithmetic.ts';

type Complex = [re: number, im: number];

/** Multiplies by cos - i sin, the `index`th pair of the Q14 twiddles. */
function rotate([re, im]: Complex, twiddles: Int16Array, index: number): Complex {
  const cos = twiddles[2 * index];
  const sin = twiddles[2 * index + 1];
  return [divideFloor(re * cos + im * sin, 14), divideFloor(im * cos - re * sin, 14)];
}

/** Cooley and Tukey's recursion over every `stride`th point from `first`. */
function transform(
  points: Complex[],
  first: number,
  stride: number,
  twiddles: Int16Array,
): Complex[] {
  if (stride === points.length) return [points[first]];
  const even = transform(points, first, 2 * stride, twiddles);
  const odd = transform(points, first + stride, 2 * stride, twiddles);
  const bins = new Array<Complex>(2 * even.length);
  even.forEach(([re, im], k) => {
    const rotated = rotate(odd[k], twiddles, 2 * stride * k);
    bins[k] = [re + rotated[0], im + rotated[1]];
    bins[k + even.length] = [re - rotated[0], im - rotated[1]];
  });
  return bins;
}

/** Bins 0 to size / 2 of the zero-padded samples, times 2^15 / size, as re, im, re, im... */
export function realFft(samples: Int32Array, twiddles: Int16Array): Int32Array {
  const size = twiddles.length;
  const half = size / 2;
  const scaled = (i: number): number => (i < samples.length ? (samples[i] * 2 ** 14) / size : 0);
  const pair = (i: number): Complex => [scaled(2 * i), scaled(2 * i + 1)];
  const packed = Array.from({ length: half }, (_, i) => pair(i));
  const bins = transform(packed, 0, 1, twiddles);
  const spectrum = new Int32Array(size + 2);
  for (let k = 0; k <= half / 2; k++) {
    const [re, im] = bins[k];
    const [mirrorRe, mirrorIm] = bins[(half - k) % half];
    const even = [re + mirrorRe, im - mirrorIm];
    const odd = rotate([im + mirrorIm, mirrorRe - re], twiddles, k);
    spectrum.set([even[0] + odd[0], even[1] + odd[1]], 2 * k);
    spectrum.set([even[0] - odd[0], odd[1] - even[1]], 2 * (half - k));
  }
  return spectrum;
}
