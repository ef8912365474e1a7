import { readBundle } from '../../../device/bundles/bundle.ts';
import { type BundleDiff, type Change, diffBundles } from '../../../device/bundles/diff.ts';
import { counted, grouped } from '../../../support/text/format.ts';
import { listed } from '../../../support/text/hints.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

const SHOWN_CHARACTERS = 70;

function shown(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'none');
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text;
}

function changeLine({ what, before, after }: Change): string {
  if (typeof before !== 'number' || typeof after !== 'number' || !/bytes$/i.test(what)) {
    return `${what}: ${shown(before)} -> ${shown(after)}`;
  }
  return `${what}: ${grouped(before)} -> ${grouped(after)} (${after > before ? '+' : ''}${grouped(after - before)})`;
}

function tableLine({
  name,
  before = 0,
  after = 0,
  changedBytes,
}: BundleDiff['tables'][number]): string {
  return changedBytes === undefined
    ? `table ${name}: ${grouped(before)} -> ${counted(after, 'byte')}`
    : `table ${name}: ${grouped(changedBytes)} of ${counted(after, 'byte')} changed`;
}

function detailLines({ changes, features, tables, moduleChanged }: BundleDiff): string[] {
  return [
    ...changes.map(changeLine),
    ...Object.entries(features)
      .filter(([, names]) => names.length > 0)
      .map(([how, names]) => `${counted(names.length, 'feature')} ${how}: ${listed(names)}`),
    ...tables.map(tableLine),
    `the module's code ${moduleChanged ? 'changed' : 'is the same'}`,
  ];
}

export async function diff(
  first: string,
  second: string,
  options: CommonOptions & { exitCode?: boolean },
): Promise<void> {
  const result = diffBundles(await readBundle(first), await readBundle(second));
  const verdict = result.sameResults ? 'compute the same results' : 'may predict differently';
  terminal.result(
    options,
    result,
    result.identical
      ? [`${first} and ${second} are identical.`]
      : [
          `${first} and ${second} differ, and ${verdict}:`,
          ...detailLines(result).map((line) => `  ${line}`),
        ],
  );
  if (options.exitCode && !result.identical) process.exitCode = 1;
}
