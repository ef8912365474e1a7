// The results of `verify`, `vectors` and `diff`, as text.

import type { BundleDiff, Change } from '../../../device/bundles/diff.ts';
import { InputError } from '../../../support/errors.ts';
import { counted, grouped, linesOf } from '../../../support/text/format.ts';
import { listed } from '../../../support/text/hints.ts';
import type { VectorsResult } from '../../../tasks/vectors.ts';
import { describeLimit, type LimitCheck } from '../../../tasks/verification/limits.ts';
import type { Overall, TargetResult } from '../../../tasks/verification/results.ts';
import { resultLines } from '../../../tasks/verification/summary.ts';

const SHOWN_CHARACTERS = 70;

const eachTarget = (overall: Overall): TargetResult[] =>
  overall.results ?? [overall as TargetResult];

export function limitLines(limits: LimitCheck[]): string[] {
  return limits.map((check) => `  limit         ${describeLimit(check)}`);
}

export function verifyLines(overall: Overall): string[] {
  return eachTarget(overall).flatMap((result) => [
    ...resultLines(result),
    ...limitLines('limits' in result ? result.limits : []),
  ]);
}

/** A limit that could not be checked is a usage error, told after the results. */
export function verifyStatus(overall: Overall): number {
  if (overall.error) throw new InputError(overall.error);
  return Math.max(
    ...eachTarget(overall).map((result) =>
      'exitStatus' in result ? result.exitStatus : Number(!result.ok),
    ),
  );
}

export function vectorsLines({ output, windows, recordedWindows }: VectorsResult): string[] {
  return linesOf(
    `Wrote ${output}: ${counted(windows, 'window')}, ${recordedWindows} of them from recordings and the rest synthetic`,
    recordedWindows > 0 && 'It holds those samples, so share it only as you would the recordings.',
  );
}

function shown(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'none');
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text;
}

function changeLine({ what, before, after }: Change): string {
  if (typeof before !== 'number' || typeof after !== 'number' || !/bytes$/i.test(what))
    return `${what}: ${shown(before)} -> ${shown(after)}`;
  return `${what}: ${grouped(before)} -> ${grouped(after)} (${after > before ? '+' : ''}${grouped(after - before)})`;
}

function tableLine(table: BundleDiff['tables'][number]): string {
  const { name, before = 0, after = 0, changedBytes } = table;
  return changedBytes === undefined
    ? `table ${name}: ${grouped(before)} -> ${counted(after, 'byte')}`
    : `table ${name}: ${grouped(changedBytes)} of ${counted(after, 'byte')} changed`;
}

export function diffLines(diff: BundleDiff, [first, second]: string[]): string[] {
  if (diff.identical) return [`${first} and ${second} are identical.`];
  const details = [
    ...diff.changes.map(changeLine),
    ...Object.entries(diff.features)
      .filter(([, names]) => names.length > 0)
      .map(([how, names]) => `${counted(names.length, 'feature')} ${how}: ${listed(names)}`),
    ...diff.tables.map(tableLine),
    `the module's code ${diff.moduleChanged ? 'changed' : 'is the same'}`,
  ];
  const effect = diff.sameResults ? 'compute the same results' : 'may predict differently';
  return [`${first} and ${second} differ, and ${effect}:`, ...details.map((line) => `  ${line}`)];
}
