// Reads and checks the cells of one manifest row.

import { isSampleRate, MAX_SAMPLE_RATE } from '../recordings/format.ts';
import { didYouMean, quoted } from '../../support/text/hints.ts';
import type { Segment } from '../datasets/dataset.ts';
import type { ColumnName } from './columns.ts';
import { SheetRow } from '../datasets/tables.ts';

const ROLES = ['trial', 'baseline'];

export class ManifestRow extends SheetRow<ColumnName> {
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
}
