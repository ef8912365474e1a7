import { lstat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { draftRows, draftText } from '../../../data/draft-manifest.ts';
import { MANIFEST_NAME } from '../../../data/manifests/manifest.ts';
import { findManifest, openDataset } from '../../../data/open-dataset.ts';
import { InputError } from '../../../support/errors.ts';
import { writeFileAtomically } from '../../../support/files.ts';
import { counted } from '../../../support/text/format.ts';
import { datasetOptions } from '../inputs.ts';
import type { DataOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

/** A manifest holds ratings that somebody typed. */
async function refuseToReplace(path: string): Promise<void> {
  if (!(await lstat(path).catch(() => undefined))) return;
  throw new InputError(`${path} exists, and is never replaced. Name another file with -o.`);
}

export async function manifest(
  folder: string,
  options: DataOptions & { output?: string },
): Promise<void> {
  const output = options.output ?? (await findManifest(folder)) ?? join(folder, MANIFEST_NAME);
  await refuseToReplace(output);
  const known = await openDataset(folder).catch(() => undefined);
  const reading = { ...datasetOptions(options), reporter: terminal };
  const rows = await draftRows(folder, dirname(output), reading);
  // Reading the recordings may have taken minutes.
  await refuseToReplace(output);
  await writeFileAtomically(output, draftText(rows));

  const distinct = (column: 'file' | 'subject'): number =>
    new Set(rows.map((row) => row[column])).size;
  const [recordings, subjects] = [distinct('file'), distinct('subject')];
  const trials = rows.filter(({ role }) => !role);
  const withoutTarget = trials.filter(
    (row) => !row.label && (row.valence ?? row.arousal ?? row.dominance) === undefined,
  ).length;
  const withoutRate = rows.filter(({ rate }) => rate === '').length;
  const facts = { output, recordings, subjects, trials: trials.length, withoutTarget, withoutRate };
  terminal.result(options, facts, [
    `Wrote ${output}: ${counted(trials.length, 'trial')} from ${counted(recordings, 'recording')} of ${counted(subjects, 'subject')}`,
    ...(known && known.layout !== 'manifest'
      ? [
          `${folder} was already read as ${known.layout}. A ${MANIFEST_NAME} in it takes precedence; delete that to go back.`,
        ]
      : []),
    'Check its subjects, which are guessed from the names of files and folders.',
    ...(withoutTarget > 0
      ? [`Fill in ratings or a label for ${counted(withoutTarget, 'trial')}.`]
      : []),
    ...(withoutRate > 0 ? [`Fill in the rate, in Hz, for ${counted(withoutRate, 'row')}.`] : []),
  ]);
}
