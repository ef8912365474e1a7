// Reads EDF+ annotations and gaps, and BioSemi's triggers. An annotation list (TAL) is "+onset",
// optionally 0x15 and a duration, then texts between 0x14 bytes, then a zero. The first list of a
// record gives the record's start time.

import { isUtf8 } from 'node:buffer';
import { checkCount } from '../../recordings/format.ts';
import type { Annotation, Gap } from '../../recordings/recording.ts';
import { damagedEdf, type EdfSignal } from './header.ts';
import type { Records } from './records.ts';

const [LIST_END, TEXT_END, DURATION_MARK] = ['\0', '\x14', '\x15'];
/** Writers round a record's start, so a smaller step is no gap. */
const LEAST_GAP_SECONDS = 0.001;
/** The rest of BioSemi's Status signal describes the amplifier. */
const TRIGGER_BITS = 0xffff;

interface List {
  onset: number;
  duration: number;
  texts: string[];
}

export function isAnnotationSignal({ name }: EdfSignal): boolean {
  return /^[EB]DF Annotations$/i.test(name);
}

function listsIn(bytes: Buffer): List[] {
  const used = bytes.subarray(0, bytes.findLastIndex(Boolean) + 1);
  const lists: List[] = [];
  for (const list of used.toString(isUtf8(used) ? 'utf8' : 'latin1').split(LIST_END)) {
    const [times, ...texts] = list.split(TEXT_END);
    const [onset, duration] = times.split(DURATION_MARK).map(parseFloat);
    if (Number.isFinite(onset)) lists.push({ onset, duration, texts: texts.filter(Boolean) });
  }
  return lists;
}

function gapsBetween({ source, header }: Records, starts: number[]): Gap[] {
  const gaps: Gap[] = [];
  let lag = 0;
  starts.forEach((start, record) => {
    if (Number.isNaN(start))
      throw damagedEdf(source.path, `record ${record + 1} has no start time`);
    const durationSeconds = start - starts[record - 1] - header.recordSeconds;
    if (durationSeconds < -LEAST_GAP_SECONDS) {
      throw damagedEdf(source.path, `record ${record + 1} starts before the one before it ends`);
    }
    if (!(durationSeconds > LEAST_GAP_SECONDS)) return;
    const gap = { startSeconds: record * header.recordSeconds + lag, durationSeconds };
    checkCount(source, gaps.push(gap), 'gaps');
    lag += durationSeconds;
  });
  return gaps;
}

/** Each change of BioSemi's trigger lines to a value other than zero. */
function triggersIn(records: Records, status: EdfSignal): Annotation[] {
  const period = records.header.recordSeconds / status.samplesPerRecord;
  const codes = records.countsOf(status).map((count) => count & TRIGGER_BITS);
  const triggers: Annotation[] = [];
  for (let sample = 1; sample < codes.length; sample++) {
    if (codes[sample] === 0 || codes[sample] === codes[sample - 1]) continue;
    const trigger = { onsetSeconds: sample * period, text: `Trigger ${codes[sample]}` };
    checkCount(records.source, triggers.push(trigger), 'annotations');
  }
  return triggers;
}

/** Gaps and annotations, on a clock that starts with the first record. */
export function readEvents(records: Records): { gaps: Gap[]; annotations: Annotation[] } {
  const { source, header } = records;
  const status = header.signals.find(({ name }) => name === 'Status');
  const annotations = status && header.variant === 'BDF' ? triggersIn(records, status) : [];
  const signals = header.signals.filter(isAnnotationSignal);
  const starts: number[] = [];
  for (let record = 0; record < records.count; record++) {
    const lists = signals.flatMap((signal) => listsIn(records.bytesOf(signal, record)));
    starts.push(lists[0]?.onset ?? NaN);
    for (const { onset, duration, texts } of lists) {
      const onsetSeconds = onset - (starts[0] || 0);
      const durationSeconds = duration >= 0 && duration < Infinity ? duration : undefined;
      for (const text of texts) {
        const annotation = { onsetSeconds, durationSeconds, text };
        checkCount(source, annotations.push(annotation), 'annotations');
      }
    }
  }
  return { gaps: header.variant.endsWith('+D') ? gapsBetween(records, starts) : [], annotations };
}
