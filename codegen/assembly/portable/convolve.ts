import { tableWord } from '../imports/kernels';

/** The dot product of i16 inputs and i8 weights. The weights need not start at a whole word. */
function dot(source: usize, weights: i32, count: i32): i32 {
  let sum = 0;
  let packed = 0;
  for (let i = 0; i < count; i++, weights++) {
    const byte = weights & 3;
    if (i == 0 || byte == 0) packed = tableWord(weights - byte);
    sum += i32(load<i16>(source + i * 2)) * ((packed << (24 - byte * 8)) >> 24);
  }
  return sum;
}

export function convolve(out: usize, source: usize, layer: usize, table: i32): void {
  const height = load<i32>(layer, 0);
  const width = load<i32>(layer, 4);
  const depth = load<i32>(layer, 8);
  const kernelHeight = load<i32>(layer, 12);
  const kernelWidth = load<i32>(layer, 16);
  const outputs = load<i32>(layer, 20);
  const filterBytes = 8 + ((kernelHeight * kernelWidth * depth + 3) & ~3);
  for (let cell = 0; cell < height * width; cell++) {
    const top = cell / width - (kernelHeight - 1) / 2;
    const left = (cell % width) - (kernelWidth - 1) / 2;
    const firstColumn = max(left, 0);
    const run = (min(left + kernelWidth, width) - firstColumn) * depth;
    for (let output = 0, filter = table; output < outputs; output++, filter += filterBytes) {
      let sum = tableWord(filter);
      for (let row = max(top, 0); row < min(top + kernelHeight, height); row++) {
        const tap = (row - top) * kernelWidth + firstColumn - left;
        sum += dot(source + (row * width + firstColumn) * depth * 2, filter + 8 + tap * depth, run);
      }
      const level = (i64(sum) * tableWord(filter + 4) + (1 << 23)) >> 24;
      store<i16>(out, i32(max(min(level, i64(load<i32>(layer, 28))), i64(load<i32>(layer, 24)))));
      out += 2;
    }
  }
}

export function maxPool(out: usize, map: usize, height: i32, width: i32, depth: i32): void {
  const across = depth * 2;
  const down = width * across;
  for (let row = 0; row + 1 < height; row += 2) {
    for (let column = 0; column + 1 < width; column += 2) {
      let at = map + row * down + column * across;
      for (const end = at + across; at < end; at += 2, out += 2) {
        const upper = max<i32>(load<i16>(at), load<i16>(at + across));
        const lower = max<i32>(load<i16>(at + down), load<i16>(at + down + across));
        store<i16>(out, max(upper, lower));
      }
    }
  }
}
