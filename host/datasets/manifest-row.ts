import { isSampleRate, MAX_SAMPLE_RATE } from '../recordings/format.ts';
import { InputError } from '../support/errors.ts';
import { didYouMean, quoted } from '../text/hints.ts';
import { parseNumber, whyNotANumber, type DecimalMark } from '../text/numbers.ts';
import { cellText, type Row, type Table } from '../text/table.ts';
import type { RatingName, RatingScale, Segment } from './dataset.ts';
import type { ColumnName } from './manifest-columns.ts';

const ROLES = ['trial', 'baseline'];

/** One row of a manifest, read cell by cell. Every refusal names the line and the column. */
export class ManifestRow {
  constructor(
    private readonly table: Table,
    private readonly columns: Map<ColumnName, number>,
    private readonly row: Row,
    private readonly decimalMark: DecimalMark,
  ) {}

  get origin(): string {
    return this.table.locate(this.row.line);
  }

  has(column: ColumnName): boolean {
    return this.columns.has(column);
  }

  /** Empty for an empty cell, and for a column that the manifest lacks. */
  text(column: ColumnName): string {
    return cellText(this.row.cells[this.columns.get(column) ?? -1]);
  }

  required(column: ColumnName): string {
    return this.text(column) || this.refuse(column, 'the cell is empty. Fill it in.');
  }

  get isBaseline(): boolean {
    const role = this.text('role').toLowerCase() || 'trial';
    if (ROLES.includes(role)) return role === 'baseline';
    return this.refuse(
      'role',
      `${quoted(role)} is no role. Write baseline, or leave it empty.${didYouMean(role, ROLES)}`,
    );
  }

  get isSynthetic(): boolean {
    const text = this.text('synthetic');
    if (/^(?:yes|y|true|1)$/i.test(text)) return true;
    if (/^(?:no|n|false|0|)$/i.test(text)) return false;
    return this.refuse('synthetic', `${quoted(text)} is unclear. Write yes or no.`);
  }

  rating(name: RatingName, { min, max }: RatingScale): number {
    const rating = this.number(name) ?? NaN;
    if (rating >= min && rating <= max) return rating;
    return this.refuse(
      name,
      `${rating} is outside the scale of ${min} to ${max}. ` +
        'Correct it, or give the scale with --rating-scale MIN:MAX.',
    );
  }

  /** The start, end and rate, with no key for a cell that is empty. */
  timing(): Pick<Segment, 'startSeconds' | 'endSeconds' | 'sampleRate'> {
    const [start, end, rate] = [this.number('start'), this.number('end'), this.number('rate')];
    if (start !== undefined && start < 0) {
      this.refuse('start', `${start} is negative. Count seconds from the start of the recording.`);
    }
    if (end !== undefined && end <= (start ?? 0)) {
      this.refuse(
        'end',
        `${end} is not after the start, ${start ?? 0}. Give a time, not a length.`,
      );
    }
    if (rate !== undefined && !isSampleRate(rate)) {
      this.refuse(
        'rate',
        `${rate} is no sample rate. Give Hz, above 0 and up to ${MAX_SAMPLE_RATE}.`,
      );
    }
    return {
      ...(start !== undefined && { startSeconds: start }),
      ...(end !== undefined && { endSeconds: end }),
      ...(rate !== undefined && { sampleRate: rate }),
    };
  }

  refuse(column: ColumnName, problem: string): never {
    throw new InputError(`${this.origin}, column ${column}: ${problem}`);
  }

  private number(column: ColumnName): number | undefined {
    const text = this.text(column);
    if (text === '') return undefined;
    const value = parseNumber(text, this.decimalMark);
    if (!Number.isNaN(value)) return value;
    return this.refuse(column, `${whyNotANumber(text)}. Write a plain number.`);
  }
}
