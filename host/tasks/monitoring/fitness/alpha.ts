// The classic proof that a signal is EEG: alpha rises when the eyes close (Berger 1929).

import { median } from '../../../reference/float/statistics.ts';
import type { AlphaProof } from '../events.ts';
import { bandPower, type Density } from './spectra.ts';

/** For each second, the spectrum of each channel. */
export type EyeSpectra = Record<'open' | 'closed', Density[][]>;

const ALPHA = [[8, 13]];
/** Movement and muscle raise these as well, while closed eyes hardly do. */
const FLANKS = [
  [3, 7],
  [15, 30],
];
const LEAST_RATIO = 2;
const LEAST_SECONDS = 8;

/** `channels` has undefined for an electrode that gives no EEG. */
export function judgeAlpha(channels: (string | undefined)[], spectra: EyeSpectra): AlphaProof {
  const riseIn = (bands: number[][], channel: number): number => {
    const [closed, open] = [spectra.closed, spectra.open].map((all) => {
      const powers = all.map((one) =>
        bands.reduce((sum, band) => sum + bandPower(one[channel], band), 0),
      );
      return all.length < LEAST_SECONDS ? NaN : median(Float64Array.from(powers));
    });
    return closed / open;
  };
  const [best] = channels
    .flatMap((electrode, channel) => {
      const [ratio, beside] = [riseIn(ALPHA, channel), Math.max(1, riseIn(FLANKS, channel))];
      const own = ratio / beside;
      return electrode !== undefined && Number.isFinite(own) ? [{ electrode, ratio, own }] : [];
    })
    .sort((a, b) => b.own - a.own);
  if (!best)
    return {
      shown: false,
      reason: 'No electrode gave enough signal. Mend the faults, and try again.',
    };
  const ratio = Number(best.ratio.toFixed(1));
  const [shown, { electrode }] = [best.own >= LEAST_RATIO, best];
  const reason = shown
    ? `With closed eyes, alpha has ${ratio} times the power at ${electrode}.`
    : `With closed eyes, alpha did not double against the bands beside it; ${electrode} came nearest. ` +
      'Try an electrode at the back of the head, such as O1 or O2. Some people have little alpha.';
  return { shown, electrode, ratio, reason };
}
