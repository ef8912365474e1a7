// The steps of a network around its layers. A map holds i16, depth fastest.

/** `cells` holds, as i16, the input that goes in each cell, or -1 for none. */
export function placeInputs(map: usize, inputs: usize, cells: usize, count: i32): void {
  for (const end = map + count * 2; map < end; map += 2, cells += 2) {
    const input = i32(load<i16>(cells));
    store<i16>(map, input < 0 ? 0 : i32(load<u8>(inputs + input)) - 128);
  }
}

/** The same for a map that takes the inputs as they come. */
export function centreInputs(map: usize, inputs: usize, count: i32): void {
  for (const end = map + count * 2; map < end; map += 2, inputs++) {
    store<i16>(map, i32(load<u8>(inputs)) - 128);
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

/** The reverse of `centreInputs`, for a map that is clamped to signed bytes. */
export function storeBytes(bytes: usize, map: usize, count: i32): void {
  for (const end = bytes + count; bytes < end; bytes++, map += 2) {
    store<u8>(bytes, load<i16>(map) + 128);
  }
}
