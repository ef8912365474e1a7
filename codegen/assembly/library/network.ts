// Fills a network's first feature map. A map holds i16, with depth as the innermost dimension.

/** `cells` holds, as i16, the index of each cell's input, or -1 for a cell that stays zero. */
export function placeInputs(map: usize, inputs: usize, cells: usize, count: i32): void {
  for (const end = map + count * 2; map < end; map += 2, cells += 2) {
    const input = i32(load<i16>(cells));
    store<i16>(map, input < 0 ? 0 : i32(load<u8>(inputs + input)) - 128);
  }
}
