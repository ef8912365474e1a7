// Parses numbers as spreadsheets write them, with either decimal mark and thousands separators.

import { quoted } from './hints.ts';

export type DecimalMark = '.' | ',';

/** `1,234` and `1.234`: a fraction in one country, and over a thousand in the next. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const PLAIN = /^[+-]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?$/;

/** Whole numbers of this many digits, and powers of ten up to it, are exact as doubles. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const [MINUS, ZERO] = ['-', '0'].map((character) => character.charCodeAt(0));

/**
 * A fast path for the likes of `-12.345`. Both operands are exact, so the division rounds right.
 */
function parseShortDecimal(cell: string, markCode: number): number {
  const negative = cell.charCodeAt(0) === MINUS;
  let mantissa = 0;
  let digits = 0;
  let wholeDigits = -1;
  for (let index = negative ? 1 : 0; index < cell.length; index++) {
    const code = cell.charCodeAt(index);
    if (code >= ZERO && code <= ZERO + 9) {
      mantissa = mantissa * 10 + (code - ZERO);
      digits++;
    } else if (code === markCode && wholeDigits < 0) {
      wholeDigits = digits;
    } else {
      return NaN;
    }
  }
  if (digits === 0 || digits > EXACT_DIGITS) return NaN;
  const value = wholeDigits < 0 ? mantissa : mantissa / POWERS_OF_TEN[digits - wholeDigits];
  return negative ? -value : value;
}

function tidy(cell: string): string {
  return cell.trim().replaceAll('\u2212', '-');
}

/** A finite number, or NaN. `mark` settles only the spellings that could mean two things. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  const short = parseShortDecimal(cell, mark.charCodeAt(0));
  if (!Number.isNaN(short)) return short;

  let text = tidy(cell);
  if ((AMBIGUOUS.exec(text)?.[1] ?? mark) !== mark) return NaN;
  if (!PLAIN.test(text)) {
    const grouping = GROUPED.exec(text)?.[1];
    if (!grouping) return NaN;
    text = text.replaceAll(grouping, '');
  }
  const value = Number(text.replace(',', '.'));
  return Number.isFinite(value) ? value : NaN;
}

/** Whether a cell is a number under either decimal mark. */
export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, '.')) || !Number.isNaN(parseNumber(cell, ','));
}

/** The decimal mark of the first unambiguous cell, or else the usual one for the delimiter. */
export function detectDecimalMark(cells: string[], delimiter: string): DecimalMark {
  for (const cell of cells) {
    const text = tidy(cell);
    if (AMBIGUOUS.test(text)) continue;
    const plain = PLAIN.exec(text);
    const mark = plain ? (plain[1] ?? plain[2]) : GROUPED.exec(text)?.[2];
    if (mark) return mark as DecimalMark;
  }
  return delimiter === ';' ? ',' : '.';
}

/** Why `parseNumber` refused a cell, as the start of a sentence. */
export function whyNotANumber(cell: string): string {
  const text = tidy(cell);
  if (text === '') return 'the cell is empty';
  if (!AMBIGUOUS.test(text)) return `${quoted(text)} is not a number`;
  const [whole, fraction] = [text.replace(/[.,]/, ''), `${text}0`];
  return `${quoted(text)} is ambiguous (write ${whole}, or ${fraction} if it is a fraction)`;
}
