import { isDeepStrictEqual } from 'node:util';
import { type Bundle, modelBytes, safeguardsOf } from './bundle.ts';
import { decodeImage } from './image.ts';

export interface Change {
  /** A dotted path, such as `recipe.model.k`. */
  what: string;
  /** Absent on the side that lacks it. */
  before?: unknown;
  after?: unknown;
}

export interface BundleDiff {
  identical: boolean;
  /** The plans are equal, so the reference gives the same bits for any signal. */
  sameResults: boolean;
  changes: Change[];
  features: { added: string[]; removed: string[] };
  /** The tables that differ. `changedBytes` is given if the size is unchanged. */
  tables: { name: string; before?: number; after?: number; changedBytes?: number }[];
  moduleChanged: boolean;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** Whether to compare member by member. A list of names or numbers is reported as one change. */
const isCompound = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && (!Array.isArray(value) || value.some(isRecord));

function changesIn(before: unknown, after: unknown, path: string[] = []): Change[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (!isCompound(before) || !isCompound(after)) return [{ what: path.join('.'), before, after }];
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => changesIn(before[key], after[key], [...path, key]));
}

function facts(bundle: Bundle): object {
  const { board, flavour, provenance, plan, moduleBytes, tableBytes, needs } = bundle;
  return {
    board,
    flavour,
    ...provenance,
    channels: plan.channels,
    targets: plan.targets,
    featureCount: plan.features.length,
    modelBytes: modelBytes(bundle),
    moduleBytes,
    tableBytes,
    needs,
    ...safeguardsOf(bundle),
  };
}

function featureNames({ plan }: Bundle): Set<string> {
  return new Set(plan.features.map((index) => plan.values[index].name));
}

/** Tables by name. Repeated names, as with two heads, get a number. */
function tablesOf(bundle: Bundle, all: Uint8Array): Map<string, Uint8Array> {
  const tables = new Map<string, Uint8Array>();
  for (const { name, offset, bytes } of bundle.tableEntries) {
    let key = name;
    for (let number = 2; tables.has(key); number++) key = `${name} ${number}`;
    tables.set(key, all.subarray(offset, offset + bytes));
  }
  return tables;
}

function changedTables(
  before: Map<string, Uint8Array>,
  after: Map<string, Uint8Array>,
): BundleDiff['tables'] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [a, b] = [before.get(name), after.get(name)];
    const sizes = { name, before: a?.length, after: b?.length };
    if (!a || !b || a.length !== b.length) return [sizes];
    const changedBytes = a.reduce((count, byte, at) => count + Number(byte !== b[at]), 0);
    return changedBytes > 0 ? [{ ...sizes, changedBytes }] : [];
  });
}

export function diffBundles(before: Bundle, after: Bundle): BundleDiff {
  const [a, b] = [before, after].map(({ image }) => decodeImage(image, 'The bundle'));
  const [had, has] = [before, after].map(featureNames);
  return {
    identical: isDeepStrictEqual(before, after),
    sameResults: isDeepStrictEqual({ ...before.plan, recipe: '' }, { ...after.plan, recipe: '' }),
    changes: changesIn(facts(before), facts(after)),
    features: {
      added: [...has].filter((name) => !had.has(name)),
      removed: [...had].filter((name) => !has.has(name)),
    },
    tables: changedTables(tablesOf(before, a.tables), tablesOf(after, b.tables)),
    moduleChanged: Buffer.compare(a.module, b.module) !== 0,
  };
}
