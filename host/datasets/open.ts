import { open, stat } from 'node:fs/promises';
import { foreignKind } from '../recordings/foreign.ts';
import { InputError } from '../support/errors.ts';
import { readFileWithin } from '../support/files.ts';
import { silentReporter, type Reporter } from '../support/reporter.ts';
import { decodeText, looksLikeText } from '../text/decode.ts';
import { detectDecimalMark } from '../text/numbers.ts';
import { Table } from '../text/table.ts';
import { reconcile } from './consistency.ts';
import {
  RATING_NAMES,
  type Dataset,
  type RatingScale,
  type Segment,
  type Trial,
} from './dataset.ts';
import { locateFile, locateRecording } from './locate.ts';
import { findColumns, namesFiles, scoreManifestHeader, TARGETS } from './manifest-columns.ts';
import { ManifestRow } from './manifest-row.ts';
import { atOrigin } from './origin.ts';

export const MANIFEST_NAME = 'trials.csv';
const DEFAULT_SCALE: RatingScale = { min: 1, max: 9 };
const MAX_MANIFEST_BYTES = 16_000_000;
const SNIFFED_BYTES = 65_536;

export interface DatasetOptions {
  /** For rows that give no rate. */
  sampleRate?: number;
  /** For recordings that do not name their channels. */
  channelNames?: string[];
  /** For recordings that state none. */
  unit?: string;
  ratingScale?: RatingScale;
  /** The path of a table of ratings, for GAMEEMO. */
  ratings?: string;
  reporter?: Reporter;
}

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** A folder, or a table with a manifest's header. False for a path that cannot be read. */
export async function isDataset(path: string): Promise<boolean> {
  const status = await stat(path).catch(() => undefined);
  if (!status?.isFile()) return status?.isDirectory() ?? false;
  const file = await open(path).catch(() => undefined);
  if (!file) return false;
  const { buffer, bytesRead } = await file
    .read({ buffer: Buffer.alloc(SNIFFED_BYTES) })
    .finally(() => file.close());
  const { text } = decodeText(buffer.subarray(0, bytesRead));
  return namesFiles(Table.find(text, path, scoreManifestHeader)?.header ?? []);
}

function describeOther(bytes: Buffer): string {
  if (bytes.length === 0) return 'empty';
  const kind = looksLikeText(bytes) ? 'text with no known header' : 'binary data, or damaged text';
  return foreignKind(bytes) ?? kind;
}

async function readRows(path: string, reporter: Reporter): Promise<ManifestRow[]> {
  const bytes = await readFileWithin(path, MAX_MANIFEST_BYTES);
  const { text, codePageAssumed } = decodeText(bytes);
  const table = looksLikeText(bytes) ? Table.find(text, path, scoreManifestHeader) : undefined;
  if (!table) {
    throw new InputError(
      `${path} is not a manifest: it is ${describeOther(bytes)}. A manifest is a CSV file that lists recordings ` +
        'under a header such as "file,subject,trial,valence,arousal".',
    );
  }
  if (codePageAssumed) {
    reporter.warn(`${path} was read as Windows-1252. If names look wrong, save it as UTF-8.`);
  }
  const columns = findColumns(table, reporter);
  const rows = table.rows();
  const numberCells = ([...RATING_NAMES, 'start', 'end', 'rate'] as const).flatMap((column) =>
    rows.map(({ cells }) => cells[columns.get(column) ?? -1] ?? ''),
  );
  const mark = detectDecimalMark(numberCells, table.delimiter);
  return rows.map((row) => new ManifestRow(table, columns, row, mark));
}

async function readSegment(manifest: string, row: ManifestRow): Promise<Segment> {
  const { origin } = row;
  return {
    file: await atOrigin(origin, () => locateRecording(manifest, row.required('file'))),
    subject: row.required('subject'),
    trial: row.isBaseline ? row.text('trial') : row.required('trial'),
    ...row.timing(),
    origin,
  };
}

type Target = (typeof TARGETS)[number];

/** The targets that any trial gives. */
function findTargets(manifest: string, rows: ManifestRow[], reporter: Reporter): Target[] {
  const scored = rows.filter((row) => !row.isBaseline);
  if (scored.length === 0) {
    throw new InputError(`${manifest} lists no trials. Add a row for each one that is scored.`);
  }
  const targets = TARGETS.filter((target) => scored.some((row) => row.text(target) !== ''));
  if (targets.length === 0) {
    throw new InputError(`${manifest} gives no trial a rating or a label. Fill them in.`);
  }
  for (const target of TARGETS.filter((name) => scored[0].has(name) && !targets.includes(name))) {
    reporter.warn(`${manifest}: the column ${target} is empty, so it will not be predicted.`);
  }
  return targets;
}

function readTargets(row: ManifestRow, targets: Target[], scale: RatingScale): Partial<Trial> {
  const values: Partial<Trial> = {};
  for (const target of targets) {
    if (row.text(target) === '') {
      row.refuse(target, 'the cell is empty, unlike other trials. Fill it in, or remove the row.');
    }
    if (target === 'label') values.label = row.text(target);
    else values[target] = row.rating(target, scale);
  }
  return values;
}

/** The manifest knows each file, so its rates stand above one rate given for all. */
function applyDefaultRate(segments: Segment[], rate: number, reporter: Reporter): void {
  const other = segments.find(({ sampleRate }) => (sampleRate ?? rate) !== rate);
  if (other) {
    reporter.warn(
      `${other.origin} gives a rate of ${other.sampleRate} Hz. ` +
        `--rate ${rate} applies only to rows that give none.`,
    );
  }
  for (const segment of segments) segment.sampleRate ??= rate;
}

/** Reads a manifest, or a folder's `trials.csv`. It checks that recordings exist, but reads none. */
export async function openDataset(path: string, options: DatasetOptions = {}): Promise<Dataset> {
  const { sampleRate, ratingScale = DEFAULT_SCALE, reporter = silentReporter } = options;
  const { min, max } = ratingScale;
  if (!(min < max && Number.isFinite(max - min))) {
    throw new InputError(`${min}:${max} is no rating scale. Give MIN:MAX, the lower one first.`);
  }
  const remedy =
    'A dataset lists its recordings there, under "file,subject,trial" and its targets.';
  const manifest = (await isFolder(path)) ? await locateFile(path, MANIFEST_NAME, remedy) : path;
  const rows = await readRows(manifest, reporter);

  const targets = findTargets(manifest, rows, reporter);
  const synthetic = rows.filter((row) => row.isSynthetic).length > 0;
  const dataset: Dataset = {
    path,
    manifest,
    trials: [],
    baselines: [],
    skipped: [],
    ratingScale,
    synthetic,
  };
  for (const row of rows) {
    const segment = await readSegment(manifest, row);
    if (row.isBaseline) dataset.baselines.push(segment);
    else dataset.trials.push({ ...segment, ...readTargets(row, targets, ratingScale) });
  }
  reconcile(dataset, reporter);
  if (sampleRate !== undefined) {
    applyDefaultRate([...dataset.trials, ...dataset.baselines], sampleRate, reporter);
  }
  const { channelNames, unit } = options;
  for (const segment of [...dataset.trials, ...dataset.baselines]) {
    Object.assign(segment, channelNames && { channelNames }, unit && { unit });
  }
  return dataset;
}
