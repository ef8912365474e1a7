// The kinds of option: which values each accepts, and how one is written as a flag's text.

import type { Option } from './option.ts';

/** Declares an option of one kind. */
type Kind<Value> = (operand: string, about: string) => Option<Value>;

const isText = (value: unknown): value is string => typeof value === 'string';
const isFilled = (value: unknown): boolean => isText(value) && value !== '';
const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function kind<Value>(
  expected: string,
  accepts: Option['accepts'],
  parse: (text: string, earlier?: Value) => Value | undefined,
): Kind<Value> {
  return (operand, about) => ({ operand, about, expected, accepts, parse });
}

export function toggle(about: string): Option<boolean> {
  return { about, expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
}

/** A value that only a program can give. */
export function fromCode<Value>(expected: string, accepts: Option['accepts']): Option<Value> {
  return { about: expected, expected, accepts, libraryOnly: true };
}

export const text = kind('text', isText, String);
export const name = kind('a name that is not empty', isFilled, String);
export const path = kind('a path that is not empty', isFilled, String);

export function output(about: string): Option<string> {
  return { ...path('<file>', about), writes: true };
}

/** Text on the command line. The library also takes an object, which the task checks. */
export function textOr<Value extends object>(expected: string): Kind<string | Value> {
  return kind<string | Value>(expected, (value) => isText(value) || isObject(value), String);
}

export function number(
  expected: string,
  isValid: (value: number) => boolean,
  parse = (given: string): number => (given.trim() === '' ? NaN : Number(given)),
): Kind<number> {
  return kind(expected, (value) => Number.isFinite(value) && isValid(value as number), parse);
}

export const positive = number('a number above 0', (value) => value > 0);

export function whole(least: number, most = 2 ** 31 - 1): Kind<number> {
  return number(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
    (given) => (/^\d+$/.test(given) ? Number(given) : NaN),
  );
}

/** `16k` is 16,384 bytes. */
export const bytes = number(
  'a number of bytes, such as 24576, 24k or 1m',
  (value) => Number.isInteger(value) && value >= 1 && value < 2 ** 31,
  (given) => {
    const [, digits, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([km])i?)?b?$/i.exec(given.trim()) ?? [];
    return Math.floor(Number(digits) * 1024 ** ['', 'k', 'm'].indexOf(unit.toLowerCase()));
  },
);

/** `12m` is 12,000,000. */
export const count = number(
  'a count, such as 12000000 or 12m',
  (value) => Number.isSafeInteger(value) && value >= 1,
  (given) => {
    const [, digits, unit = ''] = /^(\d+(?:\.\d+)?(?:e\d+)?)([kmg])?$/i.exec(given.trim()) ?? [];
    return Math.round(Number(digits) * 1000 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()));
  },
);

export const countOrShare = number(
  'a count, such as 20, or a share below 1, such as 0.25 or 25%',
  (value) => value > 0 && (value < 1 || Number.isSafeInteger(value)),
  (given) => (/^\d\d?(\.\d+)?%$/.test(given) ? parseFloat(given) / 100 : Number(given)),
);

export function oneOf<const Value extends string | number>(
  choices: readonly Value[],
  about: string,
): Option<Value> {
  const parse = (given: string): Value | undefined => choices.find((each) => `${each}` === given);
  const accepts = (value: unknown): boolean => choices.includes(value as Value);
  return kind(`one of ${choices.join(', ')}`, accepts, parse)(`<${choices.join('|')}>`, about);
}

/** For a flag whose value may be left out, which gives `true`. */
export function orToggle<Value>(option: Option<Value>): Option<Value | boolean> {
  return { ...option, accepts: (value) => typeof value === 'boolean' || option.accepts(value) };
}

export const names = kind(
  'a list of names; in a flag, with commas between, as in F3,F4',
  (value) => Array.isArray(value) && value.every(isFilled),
  (given) => given.split(',').map((name) => name.trim()),
);

/** One value or a list. The flag may be repeated, and its text is split at any `separator`. */
export function several<Value>(option: Option<Value>, separator?: string): Option<Value | Value[]> {
  return {
    ...option,
    expected: `${option.expected}, or a list of such`,
    accepts: (value) => [value].flat().every(option.accepts),
    parse: (given, earlier = []) =>
      [earlier, separator ? given.split(separator) : given].flat() as Value[],
  };
}

export const ratingScale = kind(
  'the lowest and the highest rating, as in 1:5 or { min: 1, max: 5 }',
  (value) => {
    const { min, max } = Object(value);
    return Number.isFinite(min) && Number.isFinite(max) && min < max;
  },
  (given) => {
    const [, min, max] = (/^(-?[\d.]+):(-?[\d.]+)$/.exec(given) ?? []).map(Number);
    return { min, max };
  },
);

export const settings = kind<Record<string, string | number>>(
  'a name and a value, as in baud=921600 or { baud: 921600 }',
  (value) =>
    isObject(value) && Object.values(value).every((it) => isText(it) || Number.isFinite(it)),
  (given, earlier) => {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(given) ?? [];
    return name ? { ...earlier, [name]: value } : undefined;
  },
);
