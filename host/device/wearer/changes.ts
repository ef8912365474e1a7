// Updates a wearer profile with a calibration, or with an enrolment and its self-reported answers.
// Each of `records` holds the first words of one window's output record.

import type { Description } from '../bundles/description.ts';
import { scalingTable } from '../../learning/heads/head-plans.ts';
import { foldBaseline, measureBaseline } from '../../learning/calibration/baseline.ts';
import { type WearerProfile, rowBounds } from './wearer-profile.ts';
import type { Target } from '../../../codegen/plan/plan.ts';
import { RATING_NAMES, type RatingName } from '../../data/datasets/dataset.ts';
import { answerFromRatings } from '../../learning/experiments/targets.ts';
import { RATING_ONE } from '../../pipeline/encoding.ts';
import { InputError } from '../../support/errors.ts';
import { didYouMean, listed, quoted } from '../../support/text/hints.ts';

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

interface Answers {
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

export type SelfReport = Partial<Record<RatingName, number>> & { label?: string };

/** Turns a wearer's ratings or label into the answers of a model's KNN targets. */
export function answersTo(model: Description, report: SelfReport): Answers {
  const enrollable = model.heads.flatMap(({ row, targets }) => (row ? targets : []));
  const given: Answers['given'] = {};
  const codes = model.targets.map((target, index) =>
    enrollable.includes(index) ? answerTo(target, report, given, model.recipe) : 0,
  );
  const unused = ([...RATING_NAMES, 'label'] as const).find(
    (name) => report[name] !== undefined && !(name in given),
  );
  if (unused) {
    const names = enrollable.map((index) => model.targets[index].name);
    throw new InputError(
      `${model.recipe} enrols only ${names.join(' and ')}, and has no use for --${unused}. Leave it out.`,
    );
  }
  return { given, codes };
}

/** Also records in `given` which parts of the self-report it used. */
function answerTo(
  target: Target,
  report: SelfReport,
  given: Answers['given'],
  recipe: string,
): number {
  const scale = target.kind === 'rating' ? { ...target, ratings: [target.name] } : target.from;
  const { label } = report;
  // Quadrants and states are derived from ratings, but have names, so --label is accepted too.
  if (target.kind === 'class' && (!scale || (label !== undefined && scale.ratings.length > 1))) {
    if (label === undefined || !target.labels.includes(label)) {
      const fault = label === undefined ? 'needs a label' : `has no label ${quoted(label)}`;
      throw new InputError(
        `${recipe} ${fault}.${didYouMean(label ?? '', target.labels)} Give --label with one of: ${listed(target.labels)}.`,
      );
    }
    given.label = label;
    return target.labels.indexOf(label);
  }
  const { ratings = [], min = 0, max = 0 } = scale ?? {};
  for (const name of ratings as RatingName[]) {
    const rating = report[name];
    if (rating === undefined || rating < min || rating > max) {
      const fault = rating === undefined ? 'none was given' : `${rating} is outside its scale`;
      throw new InputError(
        `${recipe} needs the wearer's ${name}, and ${fault}. Give --${name} from ${min} to ${max}.`,
      );
    }
    given[name] = rating;
  }
  return Math.round(
    answerFromRatings(target, report) * (target.kind === 'rating' ? RATING_ONE : 1),
  );
}
