import { MODELS } from '../stages/registry.ts';
import { classCountOf, type Plan } from './plan.ts';

/** Positions are in words. */
export interface HeadLayout {
  inputsAt: number;
  inputCount: number;
  /** What the model reads: the inputs themselves, or their projection after them. */
  modelInputsAt: number;
  modelInputCount: number;
  workingsAt: number;
  end: number;
}

/** Where things are in a module's output record, in words. Predictions come first. */
export interface RecordLayout {
  /** How many inputs were out of range, in all heads. */
  saturatedAt: number;
  /** How far the inputs lie from the training mean, in Q8; 1 is the edge of the training data. */
  noveltyAt: number;
  /** Four bits for each channel, from the lowest up: flat, railed, mains, movement. */
  qualityAt: number;
  /** The predictions and the status words after them, which a board sends for every window. */
  liveWords: number;
  heads: HeadLayout[];
  valuesAt: number;
  /** Everything from here on is filled only while tracing. */
  digestsAt: number;
  windowDigestsAt: number;
  words: number;
}

export function recordLayout(plan: Plan): RecordLayout {
  const saturatedAt = plan.targets.length;
  const noveltyAt = saturatedAt + 1;
  const qualityAt = noveltyAt + 1;
  const liveWords = qualityAt + Math.ceil(plan.channels.length / 8);
  let next = liveWords;
  const heads = plan.heads.map((head): HeadLayout => {
    const inputCount = head.scalings.length / 3;
    const modelInputCount = head.projection?.biases.length ?? inputCount;
    const inputsAt = next;
    const modelInputsAt = inputsAt + (head.projection ? Math.ceil(inputCount / 4) : 0);
    const workingsAt = modelInputsAt + Math.ceil(modelInputCount / 4);
    next =
      workingsAt +
      MODELS.of(head.model).workingWords(
        head.model,
        head.targets.map((index) => classCountOf(plan.targets[index])),
      );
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
    liveWords,
    heads,
    valuesAt: next,
    digestsAt,
    windowDigestsAt,
    words,
  };
}
