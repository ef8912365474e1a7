// Applies a wearer profile to a plan: the wearer's own scalings, and their enrolled windows as
// extra KNN rows.

import type { HeadPlan, Plan } from '../../../codegen/plan/plan.ts';

export interface EnrolledRow {
  /** The model's input bytes for one of the wearer's windows. */
  inputs: Uint8Array;
  /** For each target of the head, a Q14 rating or a class. */
  answers: number[];
}

export interface WearerHeadProfile {
  scalings?: Int32Array;
  rows: EnrolledRow[];
}

export function applyWearerProfileToHead(
  trained: HeadPlan,
  { scalings, rows }: WearerHeadProfile,
): HeadPlan {
  // A head that keeps its `relative` scaling is one that still lacks a calibration.
  const head = scalings ? { ...trained, scalings, relative: undefined } : trained;
  const { model } = head;
  if (model.kind !== 'knn' || rows.length === 0) return head;
  const answers = model.answers.map((trained, column) =>
    Int16Array.from([...trained, ...rows.map((row) => row.answers[column])]),
  );
  const table = Buffer.concat([model.rows, ...rows.map(({ inputs }) => inputs)]);
  return { ...head, model: { ...model, rows: table, answers } };
}

export function applyWearerProfile(plan: Plan, profiles: WearerHeadProfile[]): Plan {
  return {
    ...plan,
    heads: plan.heads.map((head, index) => applyWearerProfileToHead(head, profiles[index])),
  };
}
