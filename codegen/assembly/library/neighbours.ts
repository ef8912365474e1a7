// k nearest neighbours, among the training rows and the wearer's enrolled rows. The enrolled rows
// are numbered after the training rows. `answers` is a table with one u16 for each training row.

import { nearest, tableWord } from '../kernels';
import { WORK } from './memory';
import { ENROLLED_ANSWERS, ENROLLED_COUNT, ENROLLED_ROWS, wearerProfileWord } from './profile';

export const MANHATTAN = 0;
export const EUCLIDEAN = 1;

/** The size of a neighbour's two words: its row and its distance. */
const NEIGHBOUR = 8;

let trainedCount = 0;
let enrolledCount = 0;
let enrolledAnswers = 0;

export function findNeighbours(
  neighbours: usize,
  k: i32,
  query: usize,
  rows: i32,
  rowCount: i32,
  width: i32,
  metric: i32,
  entry: i32,
): void {
  nearest(neighbours, k, query, rows, rowCount, width, metric);
  trainedCount = rowCount;
  enrolledCount = wearerProfileWord(entry + ENROLLED_COUNT);
  if (enrolledCount == 0) return;
  enrolledAnswers = wearerProfileWord(entry + ENROLLED_ANSWERS);
  const found = min(k, enrolledCount);
  nearest(
    WORK,
    found,
    query,
    wearerProfileWord(entry + ENROLLED_ROWS),
    enrolledCount,
    width,
    metric,
  );
  for (let at = WORK; at < WORK + found * NEIGHBOUR; at += NEIGHBOUR) {
    insert(neighbours, k, rowCount + load<i32>(at), load<u32>(at, 4));
  }
}

/** Inserts a row before all neighbours that are strictly further, so the lower row wins a tie. */
function insert(neighbours: usize, k: i32, row: i32, distance: u32): void {
  for (let rank = k - 1; rank >= 0; rank--) {
    const at = neighbours + rank * NEIGHBOUR;
    if (load<u32>(at, 4) <= distance) return;
    if (rank < k - 1) {
      store<i32>(at, load<i32>(at), NEIGHBOUR);
      store<u32>(at, load<u32>(at, 4), NEIGHBOUR + 4);
    }
    store<i32>(at, row);
    store<u32>(at, distance, 4);
  }
}

function answerOf(neighbours: usize, rank: i32, answers: i32, column: i32): i32 {
  const row = load<i32>(neighbours + rank * NEIGHBOUR);
  if (row >= trainedCount) {
    return tableWord(enrolledAnswers + (column * enrolledCount + row - trainedCount) * 4);
  }
  return (tableWord(answers + (row >> 1) * 4) >>> ((row & 1) * 16)) & 0xffff;
}

export function meanAnswer(neighbours: usize, k: i32, answers: i32, column: i32): i32 {
  let sum = k >> 1;
  for (let rank = 0; rank < k; rank++) sum += answerOf(neighbours, rank, answers, column);
  return sum / k;
}

/** The class that most neighbours have. The lower class wins a tie. */
export function commonestAnswer(
  neighbours: usize,
  k: i32,
  answers: i32,
  column: i32,
  classCount: i32,
): i32 {
  let best = 0;
  let bestVotes = 0;
  for (let candidate = 0; candidate < classCount; candidate++) {
    let votes = 0;
    for (let rank = 0; rank < k; rank++)
      votes += i32(answerOf(neighbours, rank, answers, column) == candidate);
    if (votes > bestVotes) {
      best = candidate;
      bestVotes = votes;
    }
  }
  return best;
}
