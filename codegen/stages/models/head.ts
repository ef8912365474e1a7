// What the emitters of all models share.

import { classCountOf, type Target } from '../../plan/plan.ts';
import { scoreCountOf } from '../../plan/record.ts';
import { wearerProfileEntryOf } from '../../plan/wearer-profile.ts';
import type { ModuleWriter } from '../../writer/module-writer.ts';
import { call } from '../../writer/text.ts';

/** A target, with its index among the plan's. */
type IndexedTarget = Target & { index: number };

/** Where a model finds its inputs and leaves its results. */
export interface Head {
  /** Its index among the plan's heads. */
  index: number;
  /** The kind of model, which starts the names of its tables. */
  kind: string;
  /** Starts the names of its other constants, and differs from head to head. */
  title: string;
  /** The name of the address of the input bytes. */
  inputs: string;
  inputCount: number;
  /** The word of the output record at which its intermediate results start. */
  workingsAt: number;
  targets: IndexedTarget[];
}

export function targetIndex(writer: ModuleWriter, { name, index }: IndexedTarget): string {
  return writer.constant(`${name} target`, index, 'The index of its prediction.');
}

export function classCount(writer: ModuleWriter, target: Target): string {
  return writer.constant(`${target.name} class count`, classCountOf(target));
}

export function setPrediction(writer: ModuleWriter, target: IndexedTarget, value: string): string {
  return call('setPrediction', targetIndex(writer, target), value);
}

export function wearerProfileEntry(writer: ModuleWriter, { title, index }: Head): string {
  const offset = `0x${wearerProfileEntryOf(index).toString(16)}`;
  return writer.constant(`${title} wearer entry`, offset, 'Its entry in the wearer profile.');
}

/** Predicts each target from its scores. `ratingOf` writes the code that makes a score a rating. */
export function predictFromScores(
  writer: ModuleWriter,
  { targets, workingsAt }: Head,
  ratingOf: (score: string, column: number) => string,
): string[] {
  return targets.map((target, column) => {
    const word = workingsAt + scoreCountOf(targets.slice(0, column));
    if (target.kind === 'rating') {
      const score = writer.recordField(`${target.name} score`, word, 'One i32.');
      return setPrediction(writer, target, ratingOf(`load<i32>(${score})`, column));
    }
    const scores = writer.recordField(`${target.name} class scores`, word, 'One i32 a class.');
    const best = call('bestClass', scores, classCount(writer, target));
    return setPrediction(writer, target, best);
  });
}

/** Pads each row to whole words, because the kernels read rows a word at a time. */
export function padRows(
  rows: Uint8Array,
  columns: number,
  filler: number,
): { padded: Uint8Array; width: number } {
  const width = Math.ceil(columns / 4) * 4;
  const padded = new Uint8Array((rows.length / columns) * width).fill(filler);
  for (let row = 0; row * columns < rows.length; row++) {
    padded.set(rows.subarray(row * columns, (row + 1) * columns), row * width);
  }
  return { padded, width };
}
