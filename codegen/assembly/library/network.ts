// The start of a network. A map holds i16, depth fastest.

/** `cells` holds, as i16, the input that goes in each cell, or -1 for none. */
export function placeInputs(map: usize, inputs: usize, cells: usize, count: i32): void {
  for (const end = map + count * 2; map < end; map += 2, cells += 2) {
    const input = i32(load<i16>(cells));
    store<i16>(map, input < 0 ? 0 : i32(load<u8>(inputs + input)) - 128);
  }
}
