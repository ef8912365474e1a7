import { tableWord } from '../imports/kernels';
import { saturateTo32 } from './arithmetic';
import { exp2 } from './logarithm';
import { rowDistance } from './nearest';

function centredDot(query: usize, row: i32, width: i32): i32 {
  let sum = 0;
  for (const end = query + width; query < end; row += 4) {
    for (let bytes = tableWord(row), i = 0; i < 4; i++, query++, bytes >>= 8) {
      sum += ((bytes & 255) - 128) * (i32(load<u8>(query)) - 128);
    }
  }
  return sum;
}

/** The SVM's kernel function. `similarity` holds a degree (0 for a Gaussian), a gain and an offset. */
function similarityTo(query: usize, row: i32, width: i32, similarity: usize): i32 {
  const degree = load<i32>(similarity);
  const raw =
    degree == 0
      ? i32(rowDistance(query, row, width, true, u32.MAX_VALUE))
      : centredDot(query, row, width);
  const scaled = (i64(raw) * load<i32>(similarity, 4) + (1 << 15)) >> 16;
  if (degree == 0) return i32(exp2((16 << 16) - saturateTo32(scaled)));
  const base = saturateTo32(scaled + load<i32>(similarity, 8));
  let power = base;
  for (let i = 1; i < degree; i++) power = saturateTo32((i64(power) * base) >> 16);
  return power;
}

export function sumSimilarities(
  sums: usize,
  sumCount: i32,
  query: usize,
  width: i32,
  vectorTable: i32,
  vectorCount: i32,
  coefficientTable: i32,
  similarity: usize,
): void {
  const end = sums + sumCount * 8;
  for (let sum = sums; sum < end; sum += 8) store<i64>(sum, 0);
  for (let row = 0, at = coefficientTable; row < vectorCount; row++) {
    const weight = i64(similarityTo(query, vectorTable + row * width, width, similarity));
    for (let sum = sums; sum < end; sum += 8, at += 2) {
      const coefficient = (tableWord(at & ~3) << (16 - (at & 2) * 8)) >> 16;
      store<i64>(sum, load<i64>(sum) + weight * coefficient);
    }
  }
}
