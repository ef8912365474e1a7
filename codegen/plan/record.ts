// The output record is the array of 32-bit words that a module fills for each window.

import { classCountOf, type ModelPlan, type Plan, type Target } from './plan.ts';
import { SIGNAL_CHECKS } from './usability.ts';

/** Where one head's fields start in the record, in words. */
export interface HeadLayout {
  inputsAt: number;
  inputCount: number;
  /** What the model reads: the inputs themselves, or their projection after them. */
  modelInputsAt: number;
  modelInputCount: number;
  /** The model's intermediate results, which are verified along with its predictions. */
  workingsAt: number;
  end: number;
}

/** Where each field starts in the record, in words. The predictions start at word 0. */
export interface RecordLayout {
  /** How many inputs were out of range, in all heads. */
  saturatedAt: number;
  /** How far the inputs lie from the training mean, in Q8; 1 is the edge of the training data. */
  noveltyAt: number;
  /** Four bits for each channel, from the lowest up: flat, railed, mains, movement. */
  qualityAt: number;
  /** A bit for each reason why the prediction is not usable. Empty without `plan.usability`. */
  reasonsAt: number;
  /** The predictions and the status words after them, which a board sends for every window. */
  liveWords: number;
  /** The signal checks behind those reasons, on the same condition. */
  checksAt: number;
  heads: HeadLayout[];
  valuesAt: number;
  /** Everything from here on is filled only while tracing. */
  digestsAt: number;
  windowDigestsAt: number;
  words: number;
}

/** A network or a forest gives one score for a rating, and one for each class of a class target. */
export function scoreCountOf(targets: Target[]): number {
  return targets.reduce((count, target) => count + Math.max(classCountOf(target), 1), 0);
}

function workingWords(model: ModelPlan, targets: Target[]): number {
  switch (model.kind) {
    case 'knn':
      return 2 * model.k; // The row and the distance of each neighbour.
    case 'svm':
      return model.machines.length; // The decision of each machine.
    case 'network':
    case 'trees':
      return scoreCountOf(targets);
  }
}

export function recordLayout(plan: Plan): RecordLayout {
  const saturatedAt = plan.targets.length;
  const noveltyAt = saturatedAt + 1;
  const qualityAt = noveltyAt + 1;
  const reasonsAt = qualityAt + Math.ceil(plan.channels.length / 8);
  const liveWords = reasonsAt + (plan.usability ? 1 : 0);
  let next = liveWords + (plan.usability ? SIGNAL_CHECKS.length : 0);
  const heads = plan.heads.map((head): HeadLayout => {
    const inputCount = head.scalings.length / 3;
    const modelInputCount = head.projection?.biases.length ?? inputCount;
    const inputsAt = next;
    const modelInputsAt = inputsAt + (head.projection ? Math.ceil(inputCount / 4) : 0);
    const workingsAt = modelInputsAt + Math.ceil(modelInputCount / 4);
    const targets = head.targets.map((index) => plan.targets[index]);
    next = workingsAt + workingWords(head.model, targets);
    return { inputsAt, inputCount, modelInputsAt, modelInputCount, workingsAt, end: next };
  });
  const digestsAt = next + plan.values.length;
  const windowDigestsAt = digestsAt + (1 + plan.conditioning.length) * plan.channels.length;
  let words = windowDigestsAt;
  for (const { channels, analyses } of plan.groups) {
    const measured = analyses.flatMap(({ parts }) => parts).filter((part) => part.length > 0);
    words += channels.length * (1 + measured.length);
  }
  return {
    saturatedAt,
    noveltyAt,
    qualityAt,
    reasonsAt,
    liveWords,
    checksAt: liveWords,
    heads,
    valuesAt: next,
    digestsAt,
    windowDigestsAt,
    words,
  };
}
