// Reads BrainVision markers as annotations and gaps.

import { Timeline, type Break } from '../../recordings/timeline.ts';
import type { Annotation, Gap } from '../../recordings/recording.ts';
import { pauseOf } from '../../recordings/timestamps.ts';
import { fieldsOf, type Settings } from './header.ts';

/** Year, month, day, hour, minute, second and microsecond, with nothing between. */
const DATE = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d{6})$/;

interface Marker {
  type: string;
  description: string;
  sample: number;
  samples: number;
  /** In seconds. NaN if it has none. */
  date: number;
}

function parseMarker(entry: string): Marker {
  const [type, description, position, size, , date = ''] = fieldsOf(entry);
  const parts = DATE.exec(date)?.slice(1).map(Number) ?? [];
  const [year, month, day, hour, minute, second, microsecond] = parts;
  return {
    type,
    description,
    sample: Math.max(0, Number(position) - 1),
    samples: Number(size),
    date: Date.UTC(year, month - 1, day, hour, minute, second) / 1000 + microsecond / 1e6,
  };
}

/** A new segment starts wherever recording was resumed. Its date, if any, tells how much later. */
function breaksOf(markers: Marker[], rate: number, length: number): Break[] {
  const starts = markers.filter(
    ({ type, sample }) => /^new segment$/i.test(type) && sample < length,
  );
  return starts.flatMap(({ sample, date }, index) => {
    const previous = starts[index - 1] ?? { sample: 0, date: NaN };
    if (sample === previous.sample) return [];
    const lost = date - previous.date - (sample - previous.sample) / rate;
    return [{ sample, seconds: pauseOf(lost, rate) }];
  });
}

export function readMarkers(
  file: Settings,
  rate: number,
  length: number,
): { gaps: Gap[]; annotations: Annotation[] } {
  const markers = file
    .values('marker')
    .map(parseMarker)
    .filter(({ sample }) => Number.isSafeInteger(sample))
    .sort((a, b) => a.sample - b.sample);
  const timeline = new Timeline(breaksOf(markers, rate, length), rate);
  const annotations = markers.map(({ type, description, sample, samples }) => ({
    onsetSeconds: timeline.secondsAt(sample),
    durationSeconds: samples > 1 && Number.isFinite(samples) ? samples / rate : undefined,
    text: [type, description].filter(Boolean).join('/'),
  }));
  return { gaps: timeline.gaps, annotations };
}
