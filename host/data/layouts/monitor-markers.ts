// Parses the markers of a monitor log as labels, ratings, baselines or ends of trials.

import { PLAIN_MARKER } from '../logs/markers.ts';
import { InputError } from '../../support/errors.ts';
import { quoted } from '../../support/text/hints.ts';
import {
  RATING_NAMES,
  type RatingName,
  type Ratings,
  type RatingScale,
} from '../datasets/dataset.ts';

export type Meaning =
  | { kind: 'note' | 'end' | 'baseline' }
  | { kind: 'label'; targets: { label: string } }
  | { kind: 'ratings'; targets: Ratings };

/** As in `valence=7`, `arousal: 2,5` and `v7`. */
const RATING = /(valence|arousal|dominance|[vad]) ?[=:]? ?(-?\d+(?:[.,]\d+)?)[,;]? ?/giy;
const SPELT_OUT = /^(?:valence|arousal|dominance) ?[=:]/i;

function ratingsIn(text: string, origin: string, { min, max }: RatingScale): Ratings | undefined {
  const refuse = (fault: string): never => {
    throw new InputError(`${origin}: the marker ${quoted(text)} ${fault}.`);
  };
  const matches = [...text.matchAll(RATING)];
  if (matches.map(([whole]) => whole).join('') !== text) {
    if (!SPELT_OUT.test(text)) return undefined;
    refuse('is not all ratings. Correct it to the form "valence=7 arousal=3"');
  }
  // Alone, `A1` is more likely the name of a condition.
  if (matches.length === 1 && /^[vad]\d/i.test(text)) return undefined;
  const ratings: Ratings = {};
  for (const [, word, number] of matches) {
    const name = RATING_NAMES.find((name) => name.startsWith(word.toLowerCase())) as RatingName;
    const rating = Number(number.replace(',', '.'));
    if (name in ratings) refuse(`gives ${name} twice. Correct it`);
    if (rating < min || rating > max)
      refuse(`is outside the scale of ${min} to ${max}. Correct it, or give --rating-scale`);
    ratings[name] = rating;
  }
  return ratings;
}

export function meaningOf(marker: string, origin: string, scale: RatingScale): Meaning {
  const text = marker.trim();
  if (text === '' || text === PLAIN_MARKER) return { kind: 'note' };
  if (/^(?:end|stop)$/i.test(text)) return { kind: 'end' };
  if (/^baseline$/i.test(text)) return { kind: 'baseline' };
  const targets = ratingsIn(text, origin, scale);
  return targets ? { kind: 'ratings', targets } : { kind: 'label', targets: { label: text } };
}
