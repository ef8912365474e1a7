// Writes the enrolled windows of a wearer profile as CSV.

import { INPUT_LEVELS_PER_UNIT } from '../../learning/learner.ts';
import { csvLine } from '../../support/text/csv-writer.ts';
import { rowBounds } from './changes.ts';
import type { WearerProfile } from './wearer-profile.ts';

/** A line for each enrolled window: its answers, then the z-scores that the model reads. */
export function* enrolledLines(profile: WearerProfile): Generator<string> {
  const names = [...new Set(profile.enrolments.flatMap(({ answers }) => Object.keys(answers)))];
  const inputsOf = (row: number): number[] =>
    profile.heads.flatMap(({ rows }) => [...(rows.at(row)?.inputs ?? [])]);
  const inputNames = inputsOf(0).map((_, at) => `input${at + 1}`);
  yield csvLine(['enrolment', 'time', 'window', ...names, ...inputNames]);
  const bounds = rowBounds(profile);
  for (const [index, { time, windows, answers }] of profile.enrolments.entries()) {
    const reported = names.map((name) => answers[name] ?? '');
    for (let window = 0; window < windows; window++) {
      const scores = inputsOf(bounds[index] + window).map(
        (byte) => (byte - 128) / INPUT_LEVELS_PER_UNIT,
      );
      yield csvLine([index + 1, time, window, ...reported, ...scores]);
    }
  }
}
