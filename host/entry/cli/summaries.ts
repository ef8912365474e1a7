// Results as text, for the commands that share them.

import { type Bundle, modelBytes, safeguardsOf } from '../../device/bundles/bundle.ts';
import type { Evaluation } from '../../learning/evaluation/evaluate.ts';
import { SPLITS } from '../../learning/experiments/split-names.ts';
import type { Difference } from '../../device/bundles/output-record.ts';
import type { Vectors } from '../../tasks/verification/vectors.ts';
import type { Verification } from '../../tasks/verification/verify.ts';
import { counted, grouped, table } from '../../support/text/format.ts';
import { SYNTHETIC_NOTE } from '../../data/datasets/dataset.ts';

const SCORE_TITLES = {
  pcc: 'PCC',
  mae: 'MAE',
  rmse: 'RMSE',
  accuracy: 'accuracy',
  balancedAccuracy: 'balanced accuracy',
  f1: 'F1',
};

export function scoreLines(
  { split, folds, windows, featureCount, targets, enrolment, calibration, perSubject }: Evaluation,
  synthetic: boolean,
): string[] {
  const rows = Object.entries(targets).flatMap(([target, { float, fixed, trivial }]) =>
    (Object.keys(SCORE_TITLES) as (keyof typeof SCORE_TITLES)[])
      .filter((key) => float[key] !== undefined)
      .map((key, index) => [
        index === 0 ? target : '',
        (float.pcc !== undefined && index > 2 ? 'high/low ' : '') + SCORE_TITLES[key],
        ...[float, fixed, ...(enrolment ? [enrolment.without[target].fixed] : []), trivial].map(
          (scores) => (scores[key] as number).toFixed(3),
        ),
      ]),
  );
  const method =
    split === 'test'
      ? 'the test data'
      : `the ${split} split (${SPLITS[split]}, ${counted(folds, 'fold')})`;
  return [
    `Scores on ${method}: ${counted(windows, 'window')}, ${counted(featureCount, 'feature')}`,
    ...table([
      [
        'target',
        'score',
        'float',
        'fixed',
        ...(enrolment ? ['fixed, not enrolled'] : []),
        'trivial',
      ],
      ...rows,
    ]),
    ...(perSubject ? ['Each subject had models of their own.'] : []),
    ...(calibration === 'none'
      ? []
      : [`Features are relative to each wearer's ${calibration} at rest.`]),
    ...(enrolment
      ? [
          `Each held-out person enrolled the first ${enrolment.seconds} s of each trial, and is scored on the rest.`,
        ]
      : []),
    ...(synthetic ? [SYNTHETIC_NOTE] : []),
  ];
}

export function bundleFacts(bundle: Bundle): object {
  const { board, flavour, plan, moduleBytes, tableBytes, needs } = bundle;
  return {
    board,
    flavour,
    featureCount: plan.features.length,
    modelBytes: modelBytes(bundle),
    moduleBytes,
    tableBytes,
    needs,
    ...safeguardsOf(bundle),
  };
}

export function bundleLines(bundle: Bundle): string[] {
  const { board, flavour, plan, moduleBytes, tableBytes, needs } = bundle;
  const { knownAnswer, signedBy } = safeguardsOf(bundle);
  return [
    `${plan.recipe} for ${board}, ${flavour}`,
    `  model  ${grouped(modelBytes(bundle))} bytes: module ${grouped(moduleBytes)}, tables ${grouped(tableBytes)}`,
    `  needs  at most ${grouped(needs.ramBytes)} bytes of RAM, ${grouped(needs.stackBytes)} of them stack`,
    `  checks ${knownAnswer ? 'a known answer' : 'no known answer'}; ${signedBy ? `signed with the key ${signedBy}` : 'not signed'}`,
  ];
}

export function vectorFacts({ recipe, format, streams }: Vectors): {
  recipe: string;
  channels: string[];
  windows: number;
  streams: { name: string; windows: number }[];
} {
  return {
    recipe,
    channels: format.channels,
    windows: streams.reduce((sum, { records }) => sum + records.length, 0),
    streams: streams.map(({ name, records }) => ({ name, windows: records.length })),
  };
}

function bothValues({ name, board, reference }: Difference): string {
  return `${name}: board ${board}, reference ${reference}`;
}

/** `how` is absent where the board may be hardware. */
export function verificationLines(result: Verification, how?: string): string[] {
  const { windows, mismatches, firstMismatch, storageFault } = result;
  const where = how ? `${result.board}, ${how}` : result.board;
  const lines = [
    `${mismatches === 0 ? 'Bit-exact' : 'MISMATCH'} on ${where}: ${counted(windows, 'window')} of ` +
      `${counted(result.featureCount, 'feature')}, ${grouped(mismatches)} mismatch${mismatches === 1 ? '' : 'es'}`,
  ];
  if (firstMismatch) {
    const { window, recording, stage, channel, firstAffected } = firstMismatch;
    lines.push(
      `  first in window ${window} of ${recording}, stage ${stage}${channel ? `, channel ${channel}` : ''}`,
    );
    lines.push(
      `    ${bothValues(firstMismatch)}`,
      ...(firstAffected ? [`    ${bothValues(firstAffected)}`] : []),
    );
  }
  if (storageFault) {
    const { bytes, place, board, bundle } = storageFault;
    lines.push(
      `  the board's copy differs from the bundle in ${counted(bytes, 'byte')}; flash it again`,
    );
    lines.push(`    ${place}: board ${board}, bundle ${bundle}`);
  }
  if (result.profile) {
    const { calibrated, enrolledWindows, rehearsedWindows } = result.profile;
    const parts = [
      ...(calibrated ? ['a calibration'] : []),
      ...(enrolledWindows > 0 ? [counted(enrolledWindows, 'enrolled window')] : []),
    ];
    lines.push(
      `  wearer        ${rehearsedWindows ? `${counted(rehearsedWindows, 'more window')} ` : ''}with ${parts.join(' and ')}`,
    );
  }
  lines.push(`  RAM           ${grouped(result.ramBytes)} bytes, stack included`);
  lines.push(
    `  flash         ${grouped(result.modelBytes)} bytes of model, ${grouped(result.firmwareBytes)} of firmware`,
  );
  const spread = ({ mean, max }: { mean: number; max: number }): string =>
    `${grouped(mean)} a window on average, ${grouped(max)} at most`;
  const { instructionsPerWindow: instructions, cyclesPerWindow: cycles } = result;
  if (instructions) lines.push(`  instructions  ${spread(instructions)} (not cycles)`);
  if (cycles) lines.push(`  cycles        ${spread(cycles)}`);
  return lines;
}
