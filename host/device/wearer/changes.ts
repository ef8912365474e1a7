// Profiles changed by what a board measured. A record is the start of one window's output record.

import type { Description } from '../bundles/description.ts';
import { scalingTable } from '../../learning/heads/head-plans.ts';
import { foldBaseline, measureBaseline } from '../../learning/calibration/baseline.ts';
import type { WearerProfile } from './wearer-profile.ts';

/** How much of each record calibrating and enrolling read. */
export function recordWords({ valuesAt, heads }: Description): number {
  const sources = heads.flatMap(({ relative }) => relative?.sources ?? []);
  return valuesAt + Math.max(-1, ...sources) + 1;
}

/** Enrolled rows stay: each is relative to the rest of its own day, as the trained rows are. */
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
  /** As the wearer gave them. */
  given: Record<string, number | string>;
  /** By target: a Q14 rating or a class. Only those of a KNN are read. */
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

/** Where each enrolment's rows start, and then where the last one's end. */
export function rowBounds({ enrolments }: WearerProfile): number[] {
  return enrolments.reduce((bounds, { windows }, at) => [...bounds, bounds[at] + windows], [0]);
}

/** Without the enrolment at this index, or without all. */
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
