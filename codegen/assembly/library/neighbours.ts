// From the nearest rows to a prediction. `answers` is a table with one u16 for each row.

import { tableWord } from '../kernels';

export const MANHATTAN = 0;
export const EUCLIDEAN = 1;

function answerOf(neighbours: usize, rank: i32, answers: i32): i32 {
  const row = load<i32>(neighbours + rank * 8);
  return (tableWord(answers + (row >> 1) * 4) >>> ((row & 1) * 16)) & 0xffff;
}

export function meanAnswer(neighbours: usize, k: i32, answers: i32): i32 {
  let sum = k >> 1;
  for (let rank = 0; rank < k; rank++) sum += answerOf(neighbours, rank, answers);
  return sum / k;
}

/** The class that most neighbours have. The lower class wins a tie. */
export function commonestAnswer(neighbours: usize, k: i32, answers: i32, classCount: i32): i32 {
  let best = 0;
  let bestVotes = 0;
  for (let candidate = 0; candidate < classCount; candidate++) {
    let votes = 0;
    for (let rank = 0; rank < k; rank++)
      votes += i32(answerOf(neighbours, rank, answers) == candidate);
    if (votes > bestVotes) {
      best = candidate;
      bestVotes = votes;
    }
  }
  return best;
}
