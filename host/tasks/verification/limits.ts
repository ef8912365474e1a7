// Ceilings on what a model may cost, so that a build which grew fails.

import { grouped } from '../../support/text/format.ts';

export interface Limits {
  maxInstructions?: number;
  maxCycles?: number;
  maxRam?: number;
  maxFlash?: number;
}

export interface MeasuredCosts {
  instructionsPerWindow?: { max: number };
  cyclesPerWindow?: { max: number };
  ramBytes?: number;
  modelBytes: number;
}

export interface LimitCheck {
  name: 'instructions' | 'cycles' | 'ram' | 'flash';
  value: number;
  limit: number;
  ok: boolean;
}

const UNITS = {
  instructions: 'instructions in the worst window',
  cycles: 'cycles in the worst window',
  ram: 'bytes of RAM',
  flash: 'bytes of model',
};

/** Leaves out a limit on what the board does not count. */
export function checkLimits(costs: MeasuredCosts, limits: Limits): LimitCheck[] {
  const pairs = [
    ['instructions', costs.instructionsPerWindow?.max, limits.maxInstructions],
    ['cycles', costs.cyclesPerWindow?.max, limits.maxCycles],
    ['ram', costs.ramBytes, limits.maxRam],
    ['flash', costs.modelBytes, limits.maxFlash],
  ] as const;
  return pairs.flatMap(([name, value, limit]) =>
    value === undefined || limit === undefined ? [] : [{ name, value, limit, ok: value <= limit }],
  );
}

/** A limit that nothing was held against must not pass in silence. */
export function uncheckedLimit(checks: LimitCheck[], limits: Limits): string | undefined {
  const [name] = Object.entries({
    instructions: limits.maxInstructions,
    cycles: limits.maxCycles,
    ram: limits.maxRam,
  })
    .filter(([unit, limit]) => limit !== undefined && !checks.some((check) => check.name === unit))
    .map(([unit]) => unit);
  const example = name === 'cycles' ? 'pico' : 'mps2-an386';
  return (
    name &&
    `--max-${name} cannot be checked: no board here measures that. Leave it out, or use one that does, such as ${example}.`
  );
}

export function describeLimit({ name, value, limit, ok }: LimitCheck): string {
  return `${grouped(value)} ${UNITS[name]}, ${ok ? 'within' : 'OVER'} --max-${name} ${grouped(limit)}`;
}
