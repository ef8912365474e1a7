// The figures of docs/reference/features.md.

import type { Dataset } from '../host/data/datasets/dataset.ts';
import { SegmentReader } from '../host/data/datasets/segments.ts';
import { QUALITY_FLAGS, qualityFlags } from '../host/pipeline/features/quality.ts';
import { prepareExperiment } from '../host/learning/experiments/experiment.ts';
import { designPipeline } from '../host/pipeline/design/design.ts';
import type { FeatureName } from '../host/pipeline/recipe/feature-recipe.ts';
import { toCounts } from '../host/pipeline/encoding.ts';
import { readRuns } from '../host/pipeline/extraction/signals.ts';
import { loadRecipe } from '../host/learning/recipes/load.ts';
import { runReference } from '../host/reference/integer/run.ts';
import {
  type Effect,
  effectOnBlinks,
  effectOnHeartbeats,
  effectOnOpenBci,
  readChannels,
} from './cleaning.ts';
import { findOpenBciSample, OPENBCI_SAMPLE, withDataset } from './datasets.ts';
import { benchErrors } from './errors.ts';
import { OPTIONS, printTable } from './support.ts';

/**
 * The fixed-point error of the features that galvao-knn lacks; the section `errors` covers the
 * rest.
 */
async function benchOtherErrors(dataset: Dataset, title: string): Promise<void> {
  const base = await loadRecipe('dadebayev-svm');
  const names: FeatureName[] = [
    'differentialEntropy',
    'timeEntropy',
    'stftPower',
    'waveletRawEntropy',
  ];
  const recipe = {
    ...base,
    name: 'dadebayev-svm and more',
    features: [...base.features, { bands: ['theta', 'alpha', 'beta', 'gamma'], names }],
  };
  const options = { ...OPTIONS, withFloat: true, channels: ['F3', 'O2'] };
  benchErrors(await prepareExperiment(recipe, dataset, options), `F3 and O2 of ${title}`);
}

async function benchFlags({ trials }: Dataset, title: string): Promise<void> {
  const reader = new SegmentReader();
  const recipe = {
    ...(await loadRecipe('galvao-knn')),
    preprocessing: [],
    features: [{ names: ['oscillation' as const] }],
  };
  const { plan } = designPipeline(recipe, await reader.channelNames(trials[0]));
  const windows: string[][] = [];
  for (const trial of trials) {
    for (const { microvolts } of await readRuns(reader, trial, plan)) {
      for (const { quality } of runReference(plan, toCounts(plan, microvolts)))
        windows.push(Object.values(qualityFlags(quality, plan.channels)).flat());
    }
  }
  const percent = (count: number): string => `${((100 * count) / windows.length).toFixed(2)}%`;
  printTable(`Quality flags in the ${windows.length} windows of ${title}`, [
    ['flag', 'windows with it on any channel', 'of all channels and windows'],
    ...QUALITY_FLAGS.map((flag) => [
      flag,
      percent(windows.filter((flags) => flags.includes(flag)).length),
      percent(windows.flat().filter((name) => name === flag).length / plan.channels.length),
    ]),
  ]);
}

function effectRow(name: string, effects: Effect[]): string[] {
  const cells = (['left', 'harm'] as const).flatMap((key) => {
    const sorted = effects.map((effect) => effect[key]).sort((a, b) => a - b);
    return [sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  });
  return [name, ...cells.map((value) => value.toFixed(1))];
}

async function benchCleaners({ trials }: Dataset, title: string): Promise<void> {
  const [hearts, blinks]: Effect[][] = [[], []];
  for (const { file } of trials.filter(({ trial }) => trial === 'rest')) {
    const [eeg, ecg] = await readChannels(file, ['Fp1', 'ECG']);
    hearts.push(await effectOnHeartbeats(eeg, ecg));
    blinks.push(await effectOnBlinks(eeg));
  }
  if (hearts.length === 0) {
    OPTIONS.reporter.warn(
      `The cleaners are not measured: ${title} has no rest recordings with ECG.`,
    );
    return;
  }
  const rows = [effectRow('cancelEcg', hearts), effectRow('removeBlinks', blinks)];
  const openBci = findOpenBciSample();
  if (openBci)
    rows.push(effectRow("removeBlinks, OpenBCI's sample", [await effectOnOpenBci(openBci)]));
  else
    OPTIONS.reporter.warn(
      `Real blinks are not measured. Give ${OPENBCI_SAMPLE} as --openbci FILE.`,
    );
  printTable(`Cleaners on ${hearts.length} people of ${title}, in dB`, [
    ['step', 'artefact left: median', 'worst', 'change to clean EEG: median', 'worst'],
    ...rows,
  ]);
}

export async function benchFeatures(): Promise<void> {
  await withDataset('gameemo', benchOtherErrors);
  for (const name of ['gameemo', 'eegmat'] as const) await withDataset(name, benchFlags);
  await withDataset('eegmat', benchCleaners);
}
