// Updates a wearer profile with a calibration or an enrolment. Each of `records` holds the first
// words of one window's output record.

import type { Description } from '../bundles/description.ts';
import { scalingTable } from '../../learning/heads/head-plans.ts';
import { foldBaseline, measureBaseline } from '../../learning/calibration/baseline.ts';
import type { WearerProfile } from './wearer-profile.ts';

/** How many words of each output record calibration and enrolment need. */
export function recordWords({ valuesAt, heads }: Description): number {
  const sources = heads.flatMap(({ relative }) => relative?.sources ?? []);
  return valuesAt + Math.max(-1, ...sources) + 1;
}

/** Keeps the enrolled rows: like trained ones, each is relative to its own session's baseline. */
export function withCalibration(
  profile: WearerProfile,
  model: Description,
  records: Int32Array[],
  time: string,
): WearerProfile {
  const heads = model.heads.map(({ relative }, index) => {
    if (!relative || !model.calibration) return profile.heads[index];
    const rest = records.map((record) => relative.sources.map((at) => record[model.valuesAt + at]));
    const scaling = {
      centres: Int32Array.from(relative.centres),
      gains: Int32Array.from(relative.gains),
    };
    const folded = foldBaseline(scaling, measureBaseline(model.calibration.mode, rest));
    return { ...profile.heads[index], scalings: scalingTable(relative.sources, folded) };
  });
  return { ...profile, heads, calibration: { time, windows: records.length } };
}

export function withoutCalibration({ enrolments, heads }: WearerProfile): WearerProfile {
  return { enrolments, heads: heads.map(({ rows }) => ({ rows })) };
}

export interface Answers {
  /** The ratings or the label, as the wearer reported them. */
  given: Record<string, number | string>;
  /** For each target, a Q14 rating or a class index. Only a KNN's targets are read. */
  codes: number[];
}

export function withEnrolment(
  profile: WearerProfile,
  model: Description,
  records: Int32Array[],
  { given, codes }: Answers,
  time: string,
): WearerProfile {
  const heads = model.heads.map(({ row, targets }, index) => {
    if (!row) return profile.heads[index];
    const added = records.map((record) => ({
      inputs: new Uint8Array(record.slice(row.at).buffer).slice(0, row.bytes),
      answers: targets.map((target) => codes[target]),
    }));
    return { ...profile.heads[index], rows: [...profile.heads[index].rows, ...added] };
  });
  const enrolments = [...profile.enrolments, { time, windows: records.length, answers: given }];
  return { ...profile, heads, enrolments };
}

/** The index of each enrolment's first row, followed by the total number of rows. */
export function rowBounds({ enrolments }: WearerProfile): number[] {
  return enrolments.reduce((bounds, { windows }, at) => [...bounds, bounds[at] + windows], [0]);
}

/** Removes the enrolment at `index`, or all enrolments if there is no index. */
export function withoutEnrolment(profile: WearerProfile, index?: number): WearerProfile {
  const [first, count] = index === undefined ? [0, profile.enrolments.length] : [index, 1];
  const bounds = rowBounds(profile);
  return {
    ...profile,
    enrolments: profile.enrolments.toSpliced(first, count),
    heads: profile.heads.map((head) => ({
      ...head,
      rows: head.rows.toSpliced(bounds[first], bounds[first + count] - bounds[first]),
    })),
  };
}
