// Simulates enrolment for scoring: a held-out person adds the start of each of their trials to the
// KNN, and is scored on the rest.

import type { Example, Experiment } from '../experiments/experiment.ts';
import { headSpecs } from '../heads/heads.ts';
import { InputError } from '../../support/errors.ts';
import { windowsWithin } from '../calibration/baseline.ts';
import { type Fold, gapWindows } from '../experiments/splits.ts';

/** The index of a trial's first window that shares no sample with the enrolled ones. */
function firstScored({ recipe, pipeline }: Experiment, seconds: number): number {
  return windowsWithin(seconds, recipe) + gapWindows(pipeline.plan);
}

export function checkEnrolment(
  experiment: Experiment,
  split: string,
  scored: Example[],
  seconds: number,
): void {
  if (!headSpecs(experiment).some(({ model }) => model.kind === 'knn')) {
    throw new InputError(
      `Only a KNN can enrol windows, and ${experiment.recipe.name} has none. Leave out --enroll, or use another recipe.`,
    );
  }
  if (split !== 'subject' && split !== 'test') {
    throw new InputError(
      `Enrolment is scored on new people, which the ${split} split does not hold out. Use --split subject or --test.`,
    );
  }
  if (!scored.some(({ window }) => window >= firstScored(experiment, seconds))) {
    throw new InputError(
      `Enrolling ${seconds} s of each trial leaves no window to score. Give --enroll fewer seconds.`,
    );
  }
}

/** A fold for each held-out person. No sample is in both an enrolled window and a scored one. */
export function enrolWearers(
  experiment: Experiment,
  { train, test }: Fold,
  seconds: number,
): (Fold & { enrolled: Example[] })[] {
  return [...new Set(test.map(({ trial }) => trial.subject))].map((subject) => {
    const own = test.filter(({ trial }) => trial.subject === subject);
    return {
      train,
      enrolled: own.filter(({ window }) => window < windowsWithin(seconds, experiment.recipe)),
      test: own.filter(({ window }) => window >= firstScored(experiment, seconds)),
    };
  });
}
