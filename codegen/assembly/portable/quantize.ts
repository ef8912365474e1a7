import { tableWord } from '../imports/kernels';
import { saturate, saturateTo32 } from './arithmetic';

export function quantize(out: usize, count: i32, values: usize, valueCount: i32, table: i32): i32 {
  let saturated = 0;
  for (const end = out + count; out < end; out++, table += 12) {
    const source = tableWord(table);
    if (u32(source) >= u32(valueCount)) unreachable();
    const distance = saturateTo32(i64(load<i32>(values + source * 4)) - tableWord(table + 4));
    const level = saturateTo32((i64(distance) * tableWord(table + 8) + (1 << 23)) >> 24);
    const kept = saturate(level, 8);
    saturated += i32(kept != level);
    store<u8>(out, kept + 128);
  }
  return saturated;
}

export function reach(source: usize, count: i32): i32 {
  let sum = 0;
  for (const end = source + count; source < end; source++) sum += abs(i32(load<u8>(source)) - 128);
  return sum;
}

export function centreBytes(out: usize, source: usize, count: i32): void {
  for (const end = source + count; source < end; out += 2, source++)
    store<i16>(out, i32(load<u8>(source)) - 128);
}

export function storeBytes(out: usize, source: usize, count: i32): void {
  for (const end = out + count; out < end; out++, source += 2)
    store<u8>(out, load<i16>(source) + 128);
}
