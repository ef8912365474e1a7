import { MODELS } from '../stages/registry.ts';
import { classCountOf, type Plan } from './plan.ts';

/** Positions are in words. */
export interface HeadLayout {
  saturatedAt: number;
  inputsAt: number;
  inputCount: number;
  workingsAt: number;
  end: number;
}

/** Where things are in a module's output record, in words. Predictions come first. */
export interface RecordLayout {
  heads: HeadLayout[];
  valuesAt: number;
  /** Everything from here on is filled only while tracing. */
  digestsAt: number;
  windowDigestsAt: number;
  words: number;
}

export function recordLayout(plan: Plan): RecordLayout {
  let next = plan.targets.length;
  const heads = plan.heads.map((head): HeadLayout => {
    const inputCount = head.scalings.length / 3;
    const saturatedAt = next;
    const workingsAt = saturatedAt + 1 + Math.ceil(inputCount / 4);
    next =
      workingsAt +
      MODELS.of(head.model).workingWords(
        head.model,
        head.targets.map((index) => classCountOf(plan.targets[index])),
      );
    return { saturatedAt, inputsAt: saturatedAt + 1, inputCount, workingsAt, end: next };
  });
  const digestsAt = next + plan.values.length;
  const windowDigestsAt = digestsAt + (1 + plan.conditioning.length) * plan.channels.length;
  let words = windowDigestsAt;
  for (const { channels, analyses } of plan.groups) {
    const measured = analyses.flatMap(({ parts }) => parts).filter((part) => part.length > 0);
    words += channels.length * (1 + measured.length);
  }
  return { heads, valuesAt: next, digestsAt, windowDigestsAt, words };
}
