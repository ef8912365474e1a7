// Checks that a model fits a board's flash, RAM and stack, from upper bounds on what it needs.

import type { Experiment } from '../../learning/experiments/experiment.ts';
import { CheckError } from '../../support/errors.ts';
import type { Board } from './board.ts';
import type { ModuleShape } from '../../../codegen/wasm/validate.ts';

interface ModelNeeds extends ModuleShape {
  imageBytes: number;
  /** The module and its tables, which are most of the image. */
  modelBytes?: number;
  memoryBytes: number;
}

export interface Fit {
  /** The image's size, which must fit one model slot. */
  flashBytes: number;
  /** Total RAM, the stack included. */
  ramBytes: number;
  stackBytes: number;
}

/** An upper bound on an image's header, settings and description, without names and calibration. */
const FRAMING_BYTES = 2048;
/** The description holds three numbers, as text, for each calibrated input of each head. */
const CALIBRATED_INPUT_BYTES = 30;
/** A margin for the alignment of sections, and for a description with a few more digits. */
const SLACK_BYTES = 128;

/** The largest --flash-budget with which any model of the experiment is sure to fit a slot. */
export function freeModelBytes(
  board: Board,
  { recipe, pipeline: { plan }, targets }: Pick<Experiment, 'recipe' | 'pipeline' | 'targets'>,
): number {
  const names = Buffer.byteLength(JSON.stringify([recipe.name, plan.channels, targets]));
  const headCount = 1 + (recipe.overrides?.length ?? 0);
  const calibrated = recipe.calibration ? headCount * plan.features.length : 0;
  return budgetBeside(board, FRAMING_BYTES + names + CALIBRATED_INPUT_BYTES * calibrated);
}

function budgetBeside(board: Board, framingBytes: number): number {
  return Math.max(board.slotBytes - framingBytes - SLACK_BYTES, 0);
}

/** Upper bounds on what a module takes of a board. Throws if the board has less. */
export function checkFit(board: Board, need: ModelNeeds): Fit {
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
  const { imageBytes, modelBytes = imageBytes - FRAMING_BYTES } = need;
  const budget = budgetBeside(board, imageBytes - modelBytes);
  // The whole stack is reserved in RAM. The firmware traps a call that reaches its last eighth.
  const limits: [string, number, number, string][] = [
    ['flash', imageBytes, board.slotBytes, `Train with --flash-budget ${budget}`],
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
  return { flashBytes: imageBytes, ramBytes: dataBytes + stackBytes, stackBytes };
}
