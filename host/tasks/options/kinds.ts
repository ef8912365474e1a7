// The kinds of value that options take: which values are valid, and how each is written as a flag.

import type { Kind } from './option.ts';

const INT32_MAX = 2 ** 31 - 1;

const isText = (value: unknown): value is string => typeof value === 'string';
const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const SWITCH: Kind<boolean> = {
  expected: 'true or false',
  accepts: (value) => typeof value === 'boolean',
};

export const TEXT: Kind<string> = { expected: 'text', accepts: isText, parse: (text) => text };

export const PATH: Kind<string> = {
  ...TEXT,
  expected: 'a path that is not empty',
  accepts: (value): value is string => isText(value) && value !== '',
};

/** Text on the command line. The library also takes an object, which the task checks. */
export function textOr<Value extends object>(expected: string): Kind<string | Value> {
  return {
    expected,
    accepts: (value): value is string | Value => isText(value) || isObject(value),
    parse: (text) => text,
  };
}

export function number(
  expected: string,
  isValid: (value: number) => boolean = () => true,
  parse = (text: string): number => (text.trim() === '' ? NaN : Number(text)),
): Kind<number> {
  return {
    expected,
    accepts: (value): value is number => Number.isFinite(value) && isValid(value as number),
    parse,
  };
}

export const POSITIVE = number('a number above 0', (value) => value > 0);

export function whole(least: number, most = INT32_MAX): Kind<number> {
  return number(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
    (text) => (/^\d+$/.test(text) ? Number(text) : NaN),
  );
}

/** `16k` is 16,384 bytes. */
export const BYTES = number(
  'a number of bytes, such as 24576, 24k or 1m',
  whole(1).accepts,
  (text) => {
    const [, digits, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([km])i?)?b?$/i.exec(text.trim()) ?? [];
    return Math.floor(Number(digits) * 1024 ** ['', 'k', 'm'].indexOf(unit.toLowerCase()));
  },
);

/** `12m` is 12,000,000. */
export const COUNT = number(
  'a count, such as 12000000 or 12m',
  whole(1, Number.MAX_SAFE_INTEGER).accepts,
  (text) => {
    const [, digits, unit = ''] = /^(\d+(?:\.\d+)?(?:e\d+)?)([kmg])?$/i.exec(text.trim()) ?? [];
    return Math.round(Number(digits) * 1000 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()));
  },
);

export const COUNT_OR_SHARE = number(
  'a count, such as 20, or a share below 1, such as 0.25 or 25%',
  (value) => (value > 0 && value < 1) || whole(1).accepts(value),
  (text) => {
    if (!text.endsWith('%')) return Number(text);
    const share = Number(text.slice(0, -1)) / 100;
    return share < 1 ? share : NaN;
  },
);

export function oneOf<const Value extends string | number>(choices: readonly Value[]): Kind<Value> {
  return {
    expected: `one of ${choices.join(', ')}`,
    accepts: (value): value is Value => choices.includes(value as Value),
    parse: (text) => choices.find((choice) => String(choice) === text),
  };
}

/** For a flag whose value may be left out, which gives `true`. */
export function orSwitch<Value>(kind: Kind<Value>): Kind<Value | boolean> {
  return { ...kind, accepts: (value) => SWITCH.accepts(value) || kind.accepts(value) };
}

export const NAMES: Kind<string[]> = {
  expected: 'a list of names; in a flag, with commas between, as in F3,F4',
  accepts: (value): value is string[] => Array.isArray(value) && value.every(PATH.accepts),
  parse: (text) => text.split(',').map((name) => name.trim()),
};

/** One value or a list. The flag may be repeated, and `split` parts the text of each. */
export function several<Value>(
  kind: Kind<Value>,
  split: (text: string) => string[],
): Kind<Value | Value[]> {
  return {
    expected: `${kind.expected}, or a list of such`,
    accepts: (value): value is Value | Value[] => [value].flat().every(kind.accepts),
    parse: (text, earlier = []) => [...(earlier as Value[]), ...split(text)],
  };
}

export const RATING_SCALE: Kind<{ min: number; max: number }> = {
  expected: 'the lowest and the highest rating, as in 1:5 or { min: 1, max: 5 }',
  accepts(value): value is { min: number; max: number } {
    const { min, max } = Object(value);
    return Number.isFinite(min) && Number.isFinite(max) && min < max;
  },
  parse(text) {
    const [, min, max] = (/^(-?[\d.]+):(-?[\d.]+)$/.exec(text) ?? []).map(Number);
    return { min, max };
  },
};

export const SETTINGS: Kind<Record<string, string | number>> = {
  expected: 'a name and a value, as in baud=921600 or { baud: 921600 }',
  accepts: (value): value is Record<string, string | number> =>
    isObject(value) && Object.values(value).every((each) => isText(each) || Number.isFinite(each)),
  parse(text, earlier) {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
    return name && { ...earlier, [name]: value };
  },
};
