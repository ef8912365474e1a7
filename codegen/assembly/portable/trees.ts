import { tableWord } from '../imports/kernels';

export function sumTrees(
  sums: usize,
  sumCount: i32,
  inputs: usize,
  inputCount: i32,
  nodeTable: i32,
  nodeCount: i32,
  rootTable: i32,
  treeCount: i32,
): void {
  for (let i = 0; i < sumCount; i++) store<i32>(sums + i * 4, 0);
  for (let tree = 0; tree < treeCount; tree++) {
    let at = tableWord(rootTable + tree * 4);
    let node = tableWord(nodeTable + at * 4);
    while (node >= 0) {
      const left = i32(load<u8>(inputs + (node >> 8))) <= (node & 255);
      const next = left ? at + 2 : tableWord(nodeTable + at * 4 + 4);
      if (next <= at || next >= nodeCount || node >> 8 >= inputCount) unreachable();
      at = next;
      node = tableWord(nodeTable + at * 4);
    }
    const sum = sums + ((node >> 16) & 0x7fff) * 4;
    store<i32>(sum, load<i32>(sum) + ((node << 16) >> 16));
  }
}
