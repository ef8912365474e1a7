import { lstat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { draftRows, draftText, hasTarget } from '../data/draft-manifest.ts';
import { MANIFEST_NAME } from '../data/manifests/manifest.ts';
import { findManifest, openDataset } from '../data/open-dataset.ts';
import { InputError } from '../support/errors.ts';
import { isWrittenInPlace, writeFileAtomically } from '../support/output.ts';
import type { OptionsOf } from './options/tasks.ts';
import { recordingOptions } from './steps/data.ts';
import { runTask } from './steps/run-task.ts';

export interface ManifestResult {
  output: string;
  recordings: number;
  subjects: number;
  trials: number;
  /** How many rows are left to fill in. */
  withoutTarget: number;
  withoutRate: number;
  /** The known layout that the folder was read as until now. */
  layout?: string;
}

/** A manifest holds ratings that somebody typed. */
async function refuseToReplace(path: string): Promise<void> {
  if (!(await lstat(path).catch(() => undefined)) || (await isWrittenInPlace(path))) return;
  throw new InputError(`${path} exists, and is never replaced. Name another file with -o.`);
}

/** Drafts the `trials.csv` of a folder of recordings. */
export function manifest(
  folder: string,
  given: OptionsOf<'manifest'> = {},
): Promise<ManifestResult> {
  return runTask('manifest', given, async (options) => {
    const output = options.output ?? (await findManifest(folder)) ?? join(folder, MANIFEST_NAME);
    await refuseToReplace(output);
    const known = await openDataset(folder).catch(() => undefined);
    // A stream has no folder of its own, so its paths start from the recordings'.
    const base = (await isWrittenInPlace(output)) ? folder : dirname(output);
    const rows = await draftRows(folder, base, recordingOptions(options));
    // Reading the recordings may have taken minutes.
    await refuseToReplace(output);
    await writeFileAtomically(output, draftText(rows));

    const trials = rows.filter(({ role }) => !role);
    return {
      output,
      recordings: new Set(rows.map(({ file }) => file)).size,
      subjects: new Set(rows.map(({ subject }) => subject)).size,
      trials: trials.length,
      withoutTarget: trials.filter((row) => !hasTarget(row)).length,
      withoutRate: rows.filter(({ rate }) => rate === '').length,
      layout: known?.layout === 'manifest' ? undefined : known?.layout,
    };
  });
}
