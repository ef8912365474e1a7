// Finds the stretches of signal that contain the same signal, in time proportional to their length.
// A hash of every few landmarks proposes a match, and the landmarks that follow must confirm it.

import { type Landmarks, TOLERANCE_SECONDS } from '../../data/recordings/landmarks.ts';
import { correlation } from './metrics.ts';

/** A hash covers this many intervals, which gives EEG about 30 bits. */
const HASHED_INTERVALS = 5;
/** Much coarser than a landmark's error, so that a copy's intervals mostly round alike. */
const HASH_STEP_SECONDS = 0.01;
/** Bounds the work for each landmark, where very many have the same hash. */
const MOST_CANDIDATES = 32;

/** About four seconds of signal. */
const CONFIRMING_LANDMARKS = 12;
/** Where two peaks are nearly equal, rounding may make the other one the landmark. */
const MOST_UNMATCHED = 4;
/** A shared rhythm puts landmarks at the same times, but only a copy also has their heights. */
const LEAST_CORRELATION = 0.98;
/** Heights that span more than this are the filter's ringing after a jump, alike in any file. */
const MOST_HEIGHT_RANGE = Math.log(50);

function hashAt({ times, heights }: Landmarks, first: number): number {
  let hash = 0;
  for (let at = first; at < first + HASHED_INTERVALS; at++) {
    const interval = Math.round((times[at + 1] - times[at]) / HASH_STEP_SECONDS);
    // Fibonacci hashing: the multiplier is 2³² over the golden ratio.
    hash = Math.imul(hash + 2 * interval + Number(heights[at + 1] > heights[at]), 0x9e3779b1);
  }
  return hash;
}

/** Whether the landmarks of `a` from number `i` on are those of `b` from number `j` on. */
function isConfirmed(a: Landmarks, i: number, b: Landmarks, j: number): boolean {
  const lag = b.times[j] - a.times[i];
  const [ofA, ofB]: number[][] = [[], []];
  for (let unmatched = 0; ofA.length < CONFIRMING_LANDMARKS;) {
    if (i >= a.times.length || j >= b.times.length || unmatched > MOST_UNMATCHED) return false;
    const error = b.times[j] - a.times[i] - lag;
    if (Math.abs(error) < TOLERANCE_SECONDS) {
      ofA.push(a.heights[i++]);
      ofB.push(b.heights[j++]);
      continue;
    }
    unmatched++;
    if (error > 0) i++;
    else j++;
  }
  const range = Math.max(...ofA) - Math.min(...ofA);
  return range < MOST_HEIGHT_RANGE && correlation(ofA, ofB) >= LEAST_CORRELATION;
}

/** The pairs of `stretches` that share signal in any channels, by index, the lower one first. */
export function findCopies(stretches: Landmarks[][]): [number, number][] {
  const channels = stretches.flatMap((own, stretch) => own.map((marks) => ({ marks, stretch })));
  const total = channels.reduce((sum, { marks }) => sum + marks.times.length, 0);
  // A hash table with chaining. Typed arrays hold millions of entries in a fifth of a Map's memory.
  const bits = Math.ceil(Math.log2(total + 2));
  const newest = new Int32Array(2 ** bits).fill(-1);
  const [older, hashes, channelOf, placeOf] = [0, 1, 2, 3].map(() => new Int32Array(total));
  const pairs: [number, number][] = [];
  const lastPairedWith = new Int32Array(stretches.length).fill(-1);
  let entries = 0;
  channels.forEach(({ marks, stretch }, channel) => {
    for (let place = 0; place + CONFIRMING_LANDMARKS <= marks.times.length; place++) {
      const hash = hashAt(marks, place);
      const bucket = hash >>> (32 - bits);
      let entry = newest[bucket];
      for (let tries = 0; entry >= 0 && tries < MOST_CANDIDATES; entry = older[entry], tries++) {
        if (hashes[entry] !== hash) continue;
        const other = channels[channelOf[entry]];
        if (other.stretch === stretch || lastPairedWith[other.stretch] === stretch) continue;
        if (!isConfirmed(other.marks, placeOf[entry], marks, place)) continue;
        lastPairedWith[other.stretch] = stretch;
        pairs.push([other.stretch, stretch]);
      }
      older[entries] = newest[bucket];
      hashes[entries] = hash;
      channelOf[entries] = channel;
      placeOf[entries] = place;
      newest[bucket] = entries++;
    }
  });
  return pairs;
}
