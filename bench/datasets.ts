// Finds the public recordings that the benchmarks read, wherever the user keeps them.

import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { packagePath } from '../codegen/package-root.ts';
import type { Dataset } from '../host/data/datasets/dataset.ts';
import { openDataset } from '../host/data/open-dataset.ts';
import { writeSyntheticDataset } from '../host/data/synthetic/dataset.ts';
import { InputError } from '../host/support/errors.ts';
import { readFileWithin } from '../host/support/files.ts';
import { writeFileAtomically } from '../host/support/output.ts';
import { listFiles } from '../host/support/list-files.ts';
import { csvLine } from '../host/support/text/csv-writer.ts';
import { type DatasetName, SUBSETS } from './subsets.ts';
import { OPTIONS } from './support.ts';

const { reporter } = OPTIONS;
const MAX_RECORDING_BYTES = 2 ** 28;

export const OPENBCI_SAMPLE = 'OpenBCI_GUI-v6-blinks-jawClench-alpha.txt';

/** The paths that the user gave with flags such as --gameemo. */
export const chosenPaths: Partial<Record<DatasetName | 'openbci', string>> = {};

/** Without its flag, data is looked for in a folder `shared` beside the checkout. */
function pathOf(flag: keyof typeof chosenPaths, ...withinShared: string[]): string | undefined {
  const fallback = packagePath('..', 'shared', ...withinShared);
  return chosenPaths[flag] ?? (existsSync(fallback) ? fallback : undefined);
}

export function findOpenBciSample(): string | undefined {
  return pathOf('openbci', 'formats', 'openbci', OPENBCI_SAMPLE);
}

function howToGet(name: DatasetName): string {
  return `Download it from ${SUBSETS[name].source}, unpack it, and give its folder as --${name} FOLDER.`;
}

/** The subset's manifest, with each recording's path. They may lie at any depth in `folder`. */
async function manifestText(name: DatasetName, folder: string): Promise<string> {
  const { title, rows, sha256 } = SUBSETS[name];
  const paths = new Map((await listFiles(folder)).map((path) => [basename(path), path]));
  const pathTo = (file: string): string => {
    const path = paths.get(file);
    if (path) return path;
    throw new InputError(`${folder} lacks ${file}, a recording of ${title}. ${howToGet(name)}`);
  };
  const hash = createHash('sha256');
  for (const file of new Set(rows.map((row) => row.file)))
    hash.update(await readFileWithin(pathTo(file), MAX_RECORDING_BYTES));
  if (hash.digest('hex') !== sha256) {
    reporter.warn(
      `The recordings in ${folder} are not, byte for byte, those that the published figures ` +
        'were measured on, so yours may differ.',
    );
  }
  const cells = rows.map((row) => Object.values({ ...row, file: pathTo(row.file) }));
  return [Object.keys(rows[0]), ...cells].map(csvLine).join('');
}

/** Writes NAME-subset.csv in the current folder, for each dataset at hand. Any command takes it. */
export async function writeManifests(): Promise<void> {
  for (const name of Object.keys(SUBSETS) as DatasetName[]) {
    const folder = pathOf(name, 'data', name);
    if (folder === undefined) {
      reporter.warn(`${SUBSETS[name].title} is absent, so it gets no manifest. ${howToGet(name)}`);
      continue;
    }
    await writeFileAtomically(`${name}-subset.csv`, await manifestText(name, folder));
    reporter.print(`Wrote ${name}-subset.csv`);
  }
}

/** Recipes that need C4 or baselines run on EEGMAT, and the rest on GAMEEMO. */
export function datasetFor(recipe: string): DatasetName {
  return /^(khateeb|kumar|wearable)/.test(recipe) ? 'eegmat' : 'gameemo';
}

/** Gives `use` the published subset of a dataset, or synthetic EEG if the dataset is absent. */
export async function withDataset(
  name: DatasetName,
  use: (dataset: Dataset, title: string) => Promise<void>,
): Promise<void> {
  const { title, syntheticChannels } = SUBSETS[name];
  const folder = pathOf(name, 'data', name);
  const scratch = await mkdtemp(join(tmpdir(), 'eegforge-bench-'));
  try {
    if (folder === undefined) {
      reporter.warn(
        `${title} is absent, so these figures are of synthetic EEG, and will not match the ` +
          `published ones. ${howToGet(name)}`,
      );
      await writeSyntheticDataset(scratch, { channels: syntheticChannels });
    } else {
      await writeFileAtomically(join(scratch, 'trials.csv'), await manifestText(name, folder));
    }
    await use(await openDataset(scratch), folder === undefined ? 'synthetic EEG' : title);
  } finally {
    await rm(scratch, { recursive: true });
  }
}
