// Reads the EEG stream and the marker streams of an XDF file.

import { listed, quoted } from '../../../support/text/hints.ts';
import { bytesOf, NUMBER_READERS, viewOf, type NumberType } from '../../arrays/numbers.ts';
import { lastAtMost, Timeline } from '../../recordings/timeline.ts';
import { isElectrode } from '../../recordings/channels.ts';
import {
  checkCount,
  checkUserRate,
  isSampleRate,
  MAX_CHANNELS,
  MAX_SAMPLE_RATE,
  MAX_SAMPLES,
  type Source,
} from '../../recordings/format.ts';
import { GrowableArray } from '../../../support/growable-array.ts';
import { channelOf, readVoltages, warnOfUnits } from '../../recordings/labels.ts';
import type { Annotation, Channel, Recording } from '../../recordings/recording.ts';
import { checkSpan, findBreaks } from '../../recordings/timestamps.ts';
import { damagedXdf, type Cursor } from './chunks.ts';
import { readSamples, readStreams, type Stream } from './streams.ts';

type NumericStream = Stream & { numberType: NumberType };

function holdsMarkers({ numberType, type, rate }: Stream): boolean {
  return !numberType || (rate === 0 && /marker|event|trigger/i.test(type));
}

/** The likeliest first. The type counts most, since contact-quality streams name electrodes too. */
function findEegStreams(streams: Stream[]): NumericStream[] {
  const regular = streams.filter(
    (stream): stream is NumericStream =>
      !holdsMarkers(stream) && stream.rate > 0 && stream.chunks.length > 0,
  );
  const typed = regular.filter(({ type }) => /^e[ex]g$/i.test(type));
  const named = regular.filter(
    ({ type, labels }) => !/qual|imped/i.test(type) && labels.some(({ name }) => isElectrode(name)),
  );
  return (typed.length > 0 ? typed : named).sort((a, b) => b.channelCount - a.channelCount);
}

function readChannels(
  source: Source,
  stream: NumericStream,
): { channels: Channel[]; ignored: string[]; times: Float64Array } {
  const { numberType, channelCount, rate } = stream;
  const view = viewOf(source.bytes);
  const read = NUMBER_READERS[numberType];
  const bytes = bytesOf(numberType);
  const starts = new GrowableArray();
  const times = readSamples(stream, (content) => starts.push(content.skip(channelCount * bytes)));
  if (times.length === 0) throw damagedXdf(source.path, 'its EEG stream has no samples');
  const samples = channelCount * times.length;
  if (channelCount > MAX_CHANNELS || samples > MAX_SAMPLES || !isSampleRate(rate)) {
    const limits = `${MAX_CHANNELS} channels, ${MAX_SAMPLES} samples or ${MAX_SAMPLE_RATE} Hz`;
    throw damagedXdf(source.path, `its EEG is past the limits of ${limits}`);
  }
  const labels = Array.from({ length: channelCount }, (_, index) => ({
    name: stream.labels[index]?.name || `channel ${index + 1}`,
    unit: stream.labels[index]?.unit ?? '',
  }));
  warnOfUnits(source, labels);
  const offsets = starts.finish();
  const voltages = readVoltages(labels, (label, index) => {
    const values = offsets.map((offset) => read(view, offset + index * bytes, true));
    return { ...channelOf(label, rate, values), unnamed: !stream.labels[index]?.name };
  });
  return { ...voltages, times };
}

function readMarkers(
  source: Source,
  streams: Stream[],
  place: (time: number) => number,
): Annotation[] {
  const annotations: Annotation[] = [];
  const view = viewOf(source.bytes);
  for (const stream of streams) {
    const { numberType, channelCount } = stream;
    const readValue = (content: Cursor): string =>
      numberType
        ? String(NUMBER_READERS[numberType](view, content.skip(bytesOf(numberType)), true))
        : content.text(content.length());
    const texts: string[] = [];
    const times = readSamples(stream, (content) => {
      const values: string[] = [];
      while (values.length < channelCount) values.push(readValue(content));
      checkCount(source, annotations.length + texts.push(values.join(' ')), 'annotations');
    });
    texts.forEach((text, index) => {
      const onsetSeconds = place(times[index]);
      if (Number.isFinite(onsetSeconds)) annotations.push({ onsetSeconds, text });
    });
  }
  return annotations;
}

export function readXdf(source: Source): Recording {
  const { path, reporter } = source;
  const streams = readStreams(source);
  const [eeg, ...otherEeg] = findEegStreams(streams);
  const markers = streams.filter(
    (stream) => holdsMarkers(stream) && stream.channelCount <= MAX_CHANNELS,
  );
  const others = streams
    .filter((stream) => stream !== eeg && !holdsMarkers(stream))
    .map(({ name }) => `stream ${quoted(name)}`);
  if (!eeg) return { path, channels: [], ignored: others };
  if (otherEeg.length > 0) {
    reporter.warn(
      `${path} has more than one EEG stream. Read ${quoted(eeg.name)}, and left out ${listed(otherEeg.map(({ name }) => quoted(name)))}.`,
    );
  }
  const { channels, ignored, times } = readChannels(source, eeg);
  checkUserRate(source, eeg.rate);
  const breaks = findBreaks(source, times, eeg.rate);
  checkSpan(source, times, eeg.rate, breaks);

  // A device's true rate is never quite its nominal one, so an event is placed by its sample.
  const timeline = new Timeline(breaks, eeg.rate);
  const place = (time: number): number => {
    const sample = Math.max(0, lastAtMost(times, time));
    return timeline.secondsAt(sample) + (time - times[sample]);
  };
  return {
    path,
    channels,
    ignored: [...ignored, ...others],
    gaps: timeline.gaps,
    annotations: readMarkers(source, markers, place),
  };
}
