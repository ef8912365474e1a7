// Turns a wearer's self-reported ratings or label into the answers of a model's KNN targets.

import type { Target } from '../../../codegen/plan/plan.ts';
import type { Description } from '../bundles/description.ts';
import { RATING_NAMES, type RatingName } from '../../data/datasets/dataset.ts';
import { answerFromRatings } from '../../learning/experiments/targets.ts';
import { RATING_ONE } from '../../pipeline/encoding.ts';
import { InputError } from '../../support/errors.ts';
import { didYouMean, listed, quoted } from '../../support/text/hints.ts';
import type { Answers } from './changes.ts';

export type SelfReport = Partial<Record<RatingName, number>> & { label?: string };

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
