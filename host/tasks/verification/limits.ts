// Checks a model's costs against the --max-* limits, so that CI fails when a build has grown.

import { grouped } from '../../support/text/format.ts';

export interface Limits {
  maxInstructions?: number;
  maxCycles?: number;
  maxRam?: number;
  maxFlash?: number;
}

interface MeasuredCosts {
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

const KINDS = {
  instructions: { option: 'maxInstructions', unit: 'instructions in the worst window' },
  cycles: { option: 'maxCycles', unit: 'cycles in the worst window' },
  ram: { option: 'maxRam', unit: 'bytes of RAM' },
  flash: { option: 'maxFlash', unit: 'bytes of model' },
} as const;
const NAMES = Object.keys(KINDS) as LimitCheck['name'][];

/** Skips a limit on something that the board does not measure. */
export function checkLimits(costs: MeasuredCosts, limits: Limits): LimitCheck[] {
  const values = {
    instructions: costs.instructionsPerWindow?.max,
    cycles: costs.cyclesPerWindow?.max,
    ram: costs.ramBytes,
    flash: costs.modelBytes,
  };
  return NAMES.flatMap((name) => {
    const [value, limit] = [values[name], limits[KINDS[name].option]];
    if (value === undefined || limit === undefined) return [];
    return { name, value, limit, ok: value <= limit };
  });
}

/** A message if a limit was given and no board could check it, which must not count as a pass. */
export function uncheckedLimit(checks: LimitCheck[], limits: Limits): string | undefined {
  const given = NAMES.filter(
    (name) => name !== 'flash' && limits[KINDS[name].option] !== undefined,
  );
  const name = given.find((each) => !checks.some((check) => check.name === each));
  if (!name) return undefined;
  const example = name === 'cycles' ? 'pico' : 'mps2-an386';
  return `--max-${name} cannot be checked: no board here measures that. Leave it out, or use one that does, such as ${example}.`;
}

export function describeLimit({ name, value, limit, ok }: LimitCheck): string {
  return `${grouped(value)} ${KINDS[name].unit}, ${ok ? 'within' : 'OVER'} --max-${name} ${grouped(limit)}`;
}
