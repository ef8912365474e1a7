import { describe, expect, test } from 'vitest';
import { findBoard, standInOf } from '../../../host/device/boards/board.ts';
import { checkFit } from '../../../host/device/boards/fit.ts';
import { CheckError } from '../../../host/support/errors.ts';
import { compile, probeImage, randomCounts, streamed } from '../../helpers/board/modules.ts';
import { emulatedBoards, rig } from '../../helpers/board/rig.ts';

const repeat = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');

/** `step` calls a chain of functions, each from inside its nested loops. */
async function chain({ functions, loops = 0, lines = 0, line }) {
  const source = `
    @external("kernels", "tableWord") declare function tableWord(offset: i32): i32;
    export function inputAddress(): i32 { return 1024; }
    export function outputAddress(): i32 { return 2048; }
    export function reset(trace: i32): void {}
    export function step(): i32 { return f0(1, 2) | 1; }
    function f${functions}(a: i32, b: i32): i32 { return tableWord(0); }
    ${repeat(
      functions,
      (f) => `function f${f}(a: i32, b: i32): i32 {
      ${repeat(lines, line)}
      ${repeat(loops, (n) => `for (let i${n} = 0; i${n} < 1; i${n}++)`)} a = f${f + 1}(a, b);
      return a; }`,
    )}`;
  const module = await compile(source, 0);
  const shape = { functionCount: functions + 6, callDepth: functions + 3 };
  return { module, ...shape, codeBytes: codeSectionBytes(module), loopDepth: functions * loops };
}

function codeSectionBytes(module) {
  for (let at = 8; ;) {
    const id = module[at++];
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      size |= (module[at] & 127) << shift;
      more = module[at++] > 127;
    }
    if (id === 10) return size;
    at += size;
  }
}

const SHAPES = {
  tiny: { functions: 0 },
  deep: { functions: 100 },
  loopy: { functions: 10, loops: 16 },
  arithmetic: {
    functions: 8,
    lines: 60,
    line: (n) => `a = (a ^ b) * ${n + 3} + load<i32>(b & 4);`,
  },
  calls: { functions: 8, lines: 100, line: () => 'b = f8(a, b);' },
  branches: { functions: 8, lines: 60, line: () => 'if (a) b = a; else a = b;' },
};

describe.each(emulatedBoards)('on $name', (board) => {
  test("the bounds hold against the board's own report", async () => {
    const { device } = await rig(board);
    expect(board.ramBytes - board.stackBytes - device.info.freeRamBytes).toBeLessThanOrEqual(
      board.footprint.staticBytes,
    );
    for (const [name, shape] of Object.entries(SHAPES)) {
      const { module, ...need } = await chain(shape);
      const image = probeImage(board.name, { module, memoryBytes: 50_000 });
      await device.flash(image, name);
      await streamed(device, randomCounts(1));
      const used = await device.status();
      const bound = checkFit(board, { ...need, imageBytes: image.length, memoryBytes: 50_000 });
      expect.soft(bound.flashBytes).toBe(used.imageBytes);
      // A stand-in runs code for another core, with frames of other sizes.
      if (!standInOf(board))
        expect.soft(used.stackBytes, name).toBeLessThanOrEqual(bound.stackBytes);
      const dataBytes = used.staticBytes + used.arenaBytes;
      expect.soft(dataBytes, name).toBeLessThanOrEqual(bound.ramBytes - bound.stackBytes);
      expect.soft(dataBytes, name).toBeGreaterThan((bound.ramBytes - bound.stackBytes) / 2);
      // These sizes are promised for the Cortex-M4. The Pico keeps its code in RAM.
      if (board.name !== 'mps2-an386') continue;
      expect.soft(used.ramBytes, name).toBeLessThanOrEqual(128 * 1024);
      expect.soft(used.firmwareBytes).toBeLessThanOrEqual(96 * 1024);
    }
  });
});

test.each([
  [{ imageBytes: 9_000_000 }, /9000000 bytes of flash, and the board has 8118272/],
  [{ memoryBytes: 4_150_000 }, /42\d+ bytes of RAM, and the board has 4194304/],
  [{ loopDepth: 5000 }, /\d+ bytes of C stack, and the board has 57344/],
])('what does not fit is refused with the figures (%#)', (changes, message) => {
  const small = { imageBytes: 8, memoryBytes: 8, codeBytes: 8, functionCount: 1 };
  const check = () =>
    checkFit(findBoard('mps2-an386'), { ...small, callDepth: 1, loopDepth: 0, ...changes });
  expect(check).toThrow(CheckError);
  expect(check).toThrow(message);
});

test('a model too large for the flash is told a budget that fits', () => {
  const board = findBoard('mps2-an386');
  const small = { memoryBytes: 8, codeBytes: 8, functionCount: 1, callDepth: 1, loopDepth: 0 };
  const check = (modelBytes) =>
    checkFit(board, { ...small, modelBytes, imageBytes: modelBytes + 30_000 });
  let budget;
  try {
    check(9_000_000);
  } catch ({ message }) {
    budget = Number(/--flash-budget (\d+)/.exec(message)[1]);
  }
  expect(check(budget).flashBytes).toBeGreaterThan(board.slotBytes - 256);
});
