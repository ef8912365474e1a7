// Axes place values in percent, so that a chart takes any width while its text keeps its size.

export interface Axis {
  ticks: { value: number; label: string }[];
  /** From 0 to 1. A value beyond an end is put at that end. */
  share(value: number): number;
}

const MOST_STEPS = 5;

function between(low: number, high: number, value: number): number {
  return Math.min(Math.max((value - low) / (high - low), 0), 1);
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(2))}%`;
}

/** With a true minus sign, and none before a zero. */
export function decimal(value: number, digits = 3): string {
  const text = Math.abs(value).toFixed(digits);
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

export function axisThrough(values: number[], digits: number): Axis {
  return {
    ticks: values.map((value) => ({ value, label: decimal(value, digits) })),
    share: (value) => between(values[0], values[values.length - 1], value),
  };
}

/** The shortest axis with round ticks that holds every value. */
export function linearAxis(values: number[]): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const step =
    [0.01, 0.02, 0.05, 0.1, 0.2, 0.5].find((size) => (most - least) / size <= MOST_STEPS) ?? 1;
  const first = Math.floor(least / step + 1e-9);
  const steps = Math.max(Math.ceil(most / step - 1e-9) - first, 1);
  const ticks = Array.from({ length: steps + 1 }, (_, at) => (first + at) * step);
  return axisThrough(ticks, step < 0.1 ? 2 : 1);
}

/** Whole powers of `base`, around every value above zero. */
export function logAxis(values: number[], base: number, label: (value: number) => string): Axis {
  const powerOf = (value: number): number => Math.log(value) / Math.log(base);
  const powers = values.filter((value) => value > 0).map(powerOf);
  const first = Math.floor(Math.min(...powers));
  const span = Math.max(Math.ceil(Math.max(...powers)) - first, 1);
  const stride = Math.ceil(span / (MOST_STEPS - 1));
  const steps = Math.ceil(span / stride);
  return {
    ticks: Array.from({ length: steps + 1 }, (_, at) => {
      const value = base ** (first + at * stride);
      return { value, label: label(value) };
    }),
    share: (value) => between(first, first + steps * stride, powerOf(value)),
  };
}
