// Causal smoothing. A history is a count, then that many of a target's predictions, newest first.

import { RECORD, setPrediction } from './record';

/** Adds the target's prediction to its history. Returns the address after the oldest one. */
function pushPrediction(target: i32, history: usize, span: i32): usize {
  const count = min(load<i32>(history) + 1, span);
  store<i32>(history, count);
  for (let at = history + count * 4; at > history + 4; at -= 4) store<i32>(at, load<i32>(at - 4));
  store<i32>(history, load<i32>(RECORD + target * 4), 4);
  return history + 4 + count * 4;
}

export function smoothRating(target: i32, history: usize, span: i32): void {
  const end = pushPrediction(target, history, span);
  const count = load<i32>(history);
  let sum = count >> 1;
  for (let at = history + 4; at < end; at += 4) sum += load<i32>(at);
  setPrediction(target, sum / count);
}

/** Predicts the commonest class of the history. The lower class wins a tie. */
export function smoothClass(target: i32, history: usize, span: i32): void {
  const end = pushPrediction(target, history, span);
  let best = 0;
  let bestVotes = 0;
  for (let at = history + 4; at < end; at += 4) {
    const candidate = load<i32>(at);
    let votes = 0;
    for (let other = at; other < end; other += 4) votes += i32(load<i32>(other) == candidate);
    if (votes > bestVotes || (votes == bestVotes && candidate < best)) {
      best = candidate;
      bestVotes = votes;
    }
  }
  setPrediction(target, best);
}
