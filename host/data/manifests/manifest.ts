// Reads a manifest: the table that lists a dataset's trials and their targets.

import { dirname } from 'node:path';
import { InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { atOrigin, emptyDataset, RATING_NAMES } from '../datasets/dataset.ts';
import type { Dataset, RatingScale, ResolvedOptions, Segment, Trial } from '../datasets/dataset.ts';
import { locateFile } from '../datasets/locate.ts';
import { findColumns, scoreManifestHeader, TARGETS, type ColumnName } from './columns.ts';
import { NO_VALUE, readTable, sheetOf, SheetRow } from '../datasets/tables.ts';
import { isSampleRate, MAX_SAMPLE_RATE } from '../recordings/format.ts';
import { didYouMean, quoted } from '../../support/text/hints.ts';

export const MANIFEST_NAME = 'trials.csv';

const ROLES = ['trial', 'baseline'];

class ManifestRow extends SheetRow<ColumnName> {
  get isBaseline(): boolean {
    const role = this.text('role').toLowerCase() || 'trial';
    if (ROLES.includes(role)) return role === 'baseline';
    return this.refuse(
      'role',
      `${quoted(role)} is not a role. Write baseline, or leave it empty.${didYouMean(role, ROLES)}`,
    );
  }

  get isSynthetic(): boolean {
    const text = this.text('synthetic');
    if (/^(?:yes|y|true|1)$/i.test(text)) return true;
    if (/^(?:no|n|false|0|)$/i.test(text)) return false;
    return this.refuse('synthetic', `${quoted(text)} is unclear. Write yes or no.`);
  }

  /** The start, end and rate, with no key for a cell that is empty. */
  timing(): Pick<Segment, 'startSeconds' | 'endSeconds' | 'sampleRate'> {
    const [start, end, rate] = [this.number('start'), this.number('end'), this.number('rate')];
    if (start !== undefined && start < 0) {
      this.refuse('start', `${start} is negative. Count seconds from the start of the recording.`);
    }
    if (end !== undefined && end <= (start ?? 0)) {
      const problem = `${end} is not after the start, ${start ?? 0}`;
      this.refuse('end', `${problem}. Give a time, not a length.`);
    }
    if (rate !== undefined && !isSampleRate(rate)) {
      this.refuse(
        'rate',
        `${rate} is not a sample rate. Give Hz, above 0 and up to ${MAX_SAMPLE_RATE}.`,
      );
    }
    return {
      ...(start !== undefined && { startSeconds: start }),
      ...(end !== undefined && { endSeconds: end }),
      ...(rate !== undefined && { sampleRate: rate }),
    };
  }
}

async function readRows(path: string, reporter: Reporter): Promise<ManifestRow[]> {
  const table = await readTable(path, reporter, {
    name: 'a manifest',
    header: 'file,subject,trial,valence,arousal',
    score: scoreManifestHeader,
  });
  const numeric = [...RATING_NAMES, 'start', 'end', 'rate'] as const;
  const sheet = sheetOf(table, findColumns(table, reporter), numeric);
  return sheet.rows.map((row) => new ManifestRow(sheet, row));
}

async function readSegment(manifest: string, row: ManifestRow): Promise<Segment> {
  const { origin } = row;
  const remedy = "Give a path from the manifest's folder.";
  const session = row.text('session').replace(NO_VALUE, '');
  return {
    file: await atOrigin(origin, () => locateFile(dirname(manifest), row.required('file'), remedy)),
    subject: row.required('subject'),
    ...(session && { session }),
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
  // A draft has empty columns for ratings and a label, so warn only if other ratings are filled in.
  const empty = RATING_NAMES.filter((name) => scored[0].has(name) && !targets.includes(name));
  for (const target of targets.some((name) => name !== 'label') ? empty : []) {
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

/** Checks that the recordings exist, but reads none. */
export async function readManifest(
  path: string,
  manifest: string,
  options: ResolvedOptions,
): Promise<Dataset> {
  const rows = await readRows(manifest, options.reporter);
  const targets = findTargets(manifest, rows, options.reporter);
  const dataset = emptyDataset(path, 'manifest', options.ratingScale);
  dataset.tables.push(manifest);
  dataset.synthetic = rows.filter((row) => row.isSynthetic).length > 0;
  for (const row of rows) {
    const segment = await readSegment(manifest, row);
    if (row.isBaseline) dataset.baselines.push(segment);
    else dataset.trials.push({ ...segment, ...readTargets(row, targets, dataset.ratingScale) });
  }
  return dataset;
}
