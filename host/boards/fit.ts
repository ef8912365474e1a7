import { CheckError } from '../support/errors.ts';
import type { Board } from './board.ts';

export interface Need {
  imageBytes: number;
  memoryBytes: number;
  /** The size of the module's code section. */
  codeBytes: number;
  functionCount: number;
  /** Calls on the worst call chain. */
  callDepth: number;
  /** `loop` opcodes in all functions of that chain. wasm3 keeps a frame for each it has entered. */
  loopDepth: number;
}

export interface Fit {
  /** Of one slot. */
  flashBytes: number;
  /** All of it, the stack included. */
  ramBytes: number;
  stackBytes: number;
}

/** Upper bounds on what a module takes of a board. Throws if the board has less. */
export function checkFit(board: Board, need: Need): Fit {
  const { footprint: cost } = board;
  const dataBytes =
    cost.staticBytes +
    cost.arenaBaseBytes +
    need.memoryBytes +
    need.codeBytes * cost.arenaPerCodeByte +
    need.functionCount * cost.arenaPerFunction;
  const stackBytes = Math.max(
    cost.stackLoadBytes,
    cost.stackBaseBytes + need.callDepth * cost.stackPerCall + need.loopDepth * cost.stackPerLoop,
  );
  // The whole stack is set aside, and the firmware traps a call that enters its last eighth.
  const limits: [string, number, number, string][] = [
    ['flash', need.imageBytes, board.slotBytes, 'Train with a lower --flash-budget'],
    ['RAM', dataBytes + board.stackBytes, board.ramBytes, 'Use fewer channels or features'],
    ['C stack', stackBytes, Math.floor((board.stackBytes * 7) / 8), 'Use a simpler recipe'],
  ];
  for (const [what, needed, available, remedy] of limits) {
    if (needed <= available) continue;
    throw new CheckError(
      `The model does not fit ${board.name}: it needs up to ${needed} bytes of ${what}, and the ` +
        `board has ${available}. ${remedy}, or choose a larger board.`,
    );
  }
  return { flashBytes: need.imageBytes, ramBytes: dataBytes + stackBytes, stackBytes };
}
