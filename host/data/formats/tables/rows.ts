import { InputError } from '../../../support/errors.ts';
import { cellText, isBlank, isComment, type Row } from '../../../support/text/table.ts';
import type { Source } from '../../recordings/format.ts';
import type { TableLayout } from './layout.ts';

/** Up to this many empty rows in a row are skipped. A longer run stands for lost samples. */
const MAX_EMPTY_RUN = 3;

/** A summary row that a spreadsheet's user added below the samples. */
const SUMMARY = /^(?:totals?|sum|mean|average):?$/i;

interface RowVisitor {
  /** A lost sample has no cells. */
  sample(row: Row): void;
  event(row: Row): void;
}

/** Visits the rows of samples, and reports whatever else stands among them. */
export function forEachSample(
  { reporter }: Source,
  layout: TableLayout,
  visitor: RowVisitor,
): void {
  const { table, unitsLine, voltageColumns, hasEventRows } = layout;
  const lastVoltage = Math.max(...voltageColumns);
  // Each row is held until the next is seen, since only the last may be cut short.
  let waiting: Row | undefined;
  let short: Row | undefined;
  let narrowest = Infinity;
  let [emptyRun, skipped, firstSkippedLine] = [0, 0, 0];

  const isEvent = ({ cells }: Row): boolean =>
    hasEventRows === true && voltageColumns.every((column) => cellText(cells[column]) === '');
  const release = (row: Row): void => {
    if (isEvent(row)) return visitor.event(row);
    narrowest = Math.min(narrowest, row.cells.length);
    visitor.sample(row);
  };
  const passEmptyRows = (line: number): void => {
    if (emptyRun > MAX_EMPTY_RUN) {
      for (let lost = 0; lost < emptyRun; lost++) visitor.sample({ cells: [], line });
    } else if (emptyRun > 0) {
      firstSkippedLine ||= line;
      skipped += emptyRun;
    }
  };

  table.forEachRow((row) => {
    const { cells, line } = row;
    if (line === unitsLine) return;
    if (isBlank(cells) || isComment(cells)) {
      // A remark that is as wide as a sample may be one that was commented out.
      if (isBlank(cells) || cells.length >= table.header.length) emptyRun++;
    } else if (cells.length <= lastVoltage) {
      short ??= row;
    } else if (short) {
      throw new InputError(
        `${table.locate(short.line)} has ${short.cells.length} of the ${lastVoltage + 1} cells ` +
          'that a sample needs. Complete it, with NaN where a value is lost.',
      );
    } else {
      if (waiting) release(waiting);
      if (waiting) passEmptyRows(waiting.line + 1);
      [waiting, emptyRun] = [row, 0];
    }
  });

  const isCut = ({ cells }: Row): boolean =>
    cellText(cells[lastVoltage]) === '' || (narrowest < Infinity && cells.length < narrowest);
  if (waiting && SUMMARY.test(cellText(waiting.cells[0]))) {
    reporter.warn(`${table.locate(waiting.line)} is a summary, not a sample. It was left out.`);
  } else if (waiting && !short && !table.endsWithNewline && !isEvent(waiting) && isCut(waiting)) {
    short = waiting;
  } else if (waiting) {
    release(waiting);
  }
  if (skipped > 0) {
    reporter.warn(
      `${table.locate(firstSkippedLine)}: skipped an empty row among the samples (${skipped} in ` +
        'all). If samples were lost there, the later ones may now come too early.',
    );
  }
  if (short) reporter.warn(`${table.locate(short.line)} is cut short. Read the rows above it.`);
}
