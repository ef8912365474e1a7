import { readBundle } from '../../../device/bundles/bundle.ts';
import { RATING_NAMES, SYNTHETIC_NOTE } from '../../../data/datasets/dataset.ts';
import { isDataset, openDataset } from '../../../data/open-dataset.ts';
import { summariseTrials } from '../../../data/datasets/summary.ts';
import type { Target } from '../../../../codegen/plan/plan.ts';
import { featuresRead } from '../../../learning/heads/heads.ts';
import { readModel } from '../../../learning/models/model.ts';
import type { Provenance } from '../../../learning/models/provenance.ts';
import { readRecording } from '../../../data/formats/read.ts';
import { containerKind } from '../../../support/container.ts';
import { counted, grouped, table } from '../../../support/text/format.ts';
import { readVectors } from '../../../tasks/verification/vectors.ts';
import { datasetOptions } from '../inputs.ts';
import type { DataOptions } from '../options.ts';
import { describeRecording } from '../recording-summary.ts';
import { bundleFacts, bundleLines, vectorFacts } from '../summaries.ts';
import { terminal } from '../terminal.ts';

interface Account {
  facts: object;
  lines: string[];
}

const INSPECTORS = { recording, dataset, model, bundle, vectors };

export async function inspect(path: string, options: DataOptions): Promise<void> {
  const kind = (await containerKind(path)) ?? ((await isDataset(path)) ? 'dataset' : 'recording');
  const { facts, lines } = await INSPECTORS[kind](path, options);
  terminal.result(options, { kind, ...facts }, lines);
}

async function recording(path: string, options: DataOptions): Promise<Account> {
  return describeRecording(await readRecording(path, datasetOptions(options)));
}

async function dataset(path: string, options: DataOptions): Promise<Account> {
  const opened = await openDataset(path, datasetOptions(options));
  const { trials, channels } = await summariseTrials(opened, terminal);
  const { baselines, skipped, ratingScale, synthetic } = opened;
  const subjects = new Set(trials.map(({ subject }) => subject)).size;
  const targets = ([...RATING_NAMES, 'label'] as const).filter(
    (name) => trials[0][name] !== undefined,
  );
  const rows = trials.map((trial) => [
    trial.subject,
    trial.trial,
    trial.seconds.toFixed(1),
    ...targets.map((name) => trial[name] ?? ''),
  ]);
  return {
    facts: {
      subjects,
      trials,
      skipped,
      baselines: baselines.length,
      channels,
      ratingScale,
      synthetic,
    },
    lines: [
      `${path}: a dataset of ${counted(subjects, 'subject')}, ${counted(trials.length, 'trial')} and ${counted(baselines.length, 'baseline')}`,
      ...table([['subject', 'trial', 'seconds', ...targets], ...rows]),
      ...skipped.map(
        ({ subject, trial, reason }) => `Skipped subject ${subject}, trial ${trial}: ${reason}`,
      ),
      `Channels in every trial: ${channels.join(', ') || 'none'}`,
      ...(synthetic ? [SYNTHETIC_NOTE] : []),
    ],
  };
}

function origin(provenance: Provenance, channels: string[], targets: Target[]): Account {
  const { windows, dataHash, seed, toolVersion, synthetic, shrunk } = provenance;
  const range = (target: Target): string =>
    target.kind === 'class' ? target.labels.join(', ') : `${target.min} to ${target.max}`;
  return {
    facts: { ...provenance, channels, targets },
    lines: [
      `Channels: ${channels.join(', ')}`,
      `Predicts: ${targets.map((target) => `${target.name} (${range(target)})`).join('; ')}`,
      `Trained on ${counted(windows, 'window')} of data ${dataHash.slice(0, 12)}, with seed ${seed}, by eegforge ${toolVersion}`,
      ...(shrunk
        ? [
            `Shrunk to ${grouped(shrunk.bytes)} bytes for a budget of ${grouped(shrunk.flashBudget)}: ${shrunk.method}`,
          ]
        : []),
      ...(synthetic ? [SYNTHETIC_NOTE] : []),
    ],
  };
}

async function model(path: string): Promise<Account> {
  const { provenance, channels, targets, heads } = await readModel(path);
  const { facts, lines } = origin(provenance, channels, targets);
  const featureCount = featuresRead(heads).size;
  return {
    facts: { featureCount, ...facts },
    lines: [
      `${path}: a ${provenance.recipe.name} model of ${counted(featureCount, 'feature')}`,
      ...lines,
    ],
  };
}

async function bundle(path: string): Promise<Account> {
  const read = await readBundle(path);
  const { facts, lines } = origin(read.provenance, read.plan.channels, read.plan.targets);
  const [title, ...sizes] = bundleLines(read);
  return {
    facts: { ...bundleFacts(read), ...facts },
    lines: [`${path}: a bundle of ${title}`, ...sizes, ...lines],
  };
}

async function vectors(path: string): Promise<Account> {
  const facts = vectorFacts(await readVectors(path));
  return {
    facts,
    lines: [
      `${path}: golden vectors of ${facts.recipe}, ${counted(facts.windows, 'window')}`,
      ...table([
        ['stream', 'windows'],
        ...facts.streams.map(({ name, windows }) => [name, windows]),
      ]),
    ],
  };
}
