// The result of `profile`, as text.

import { counted, grouped, table } from '../../../support/text/format.ts';
import type { CostBreakdown } from '../../../tasks/costs/breakdown.ts';
import type { ProfileResult } from '../../../tasks/profile.ts';

const percent = (share: number): string => (100 * share).toFixed(1);

function stageLines({ stages, unit, perWindow }: CostBreakdown): string[] {
  if (stages.length === 0) return ['This bundle announces no stages. Build it again to see them.'];
  return table([
    ['stage', unit, '%', 'of which interpreted'],
    ...stages.map(({ name, cost, interpreterCost }) => [
      name,
      grouped(cost),
      percent(cost / perWindow.mean),
      grouped(interpreterCost),
    ]),
  ]);
}

function kernelLines({ kernels, interpreter, unit, perWindow }: CostBreakdown): string[] {
  return table([
    ['kernel', unit, '%', 'calls'],
    ...kernels.map(({ name, cost, calls }) => [
      name,
      grouped(cost),
      percent(cost / perWindow.mean),
      grouped(Math.round(calls)),
    ]),
    ['(interpreter)', grouped(interpreter.cost), percent(interpreter.share), ''],
  ]);
}

function coreLines({ core, unit }: CostBreakdown): string[] {
  if (!core) return [];
  const shares = `${percent(core.meanShare)}% of the core at ${core.clockHz / 1e6} MHz, and ${percent(core.maxShare)}% in the worst window`;
  return [
    unit === 'cycles' ? `That is ${shares}.` : `At one cycle each, the least, that is ${shares}.`,
  ];
}

export function costLines(profile: ProfileResult): string[] {
  const { board, how, unit, windows, perWindow, perSecond } = profile;
  return [
    `The mean of ${counted(windows, 'window')} on ${board}${how ? `, ${how}` : ''}:`,
    '',
    ...stageLines(profile),
    '',
    ...kernelLines(profile),
    '',
    `A window takes ${grouped(perWindow.mean)} ${unit}, and ${grouped(perWindow.max)} at most; a second of signal takes ${grouped(perSecond)}.`,
    ...coreLines(profile),
    `RAM: ${grouped(profile.ramBytes)} bytes at its peak, of which ${grouped(profile.staticBytes)} static, ` +
      `${grouped(profile.arenaBytes)} arena and ${grouped(profile.stackBytes)} stack.`,
  ];
}
