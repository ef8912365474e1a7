import { InputError } from '../support/errors.ts';
import { decodeText, looksLikeText } from '../text/decode.ts';
import { parseNumber, whyNotANumber } from '../text/numbers.ts';
import { cellText, isBlank, isComment, type Row } from '../text/table.ts';
import { canonicalChannelName } from './channels.ts';
import { Clock } from './csv-clock.ts';
import { findLayout, type CsvLayout } from './csv-layout.ts';
import { settleRate } from './csv-rate.ts';
import type { RecordingFormat, Source } from './format.ts';
import { microvoltsPer, unitWarnings } from './labels.ts';
import type { Recording } from './recording.ts';

/** A few empty rows together are layout. More are how programs write a stretch of lost samples. */
const MAX_EMPTY_RUN = 3;

/** Collects the voltage columns, row by row. */
class SampleColumns {
  length = 0;
  private columns: Float64Array[];

  constructor(private readonly layout: CsvLayout) {
    this.columns = layout.voltageColumns.map(() => new Float64Array(1024));
  }

  add({ cells, line }: Row): void {
    const { table, voltageColumns, decimalMark } = this.layout;
    if (this.length === this.columns[0].length) this.grow();
    for (let index = 0; index < voltageColumns.length; index++) {
      const cell = cells[voltageColumns[index]] ?? '';
      let value = parseNumber(cell, decimalMark);
      if (Number.isNaN(value)) value = parseNumber(cellText(cell), decimalMark);
      if (Number.isNaN(value)) {
        throw new InputError(
          `${table.locate(line, voltageColumns[index])}: ${whyNotANumber(cell)}. ` +
            'Correct it, or split the file there if samples are missing.',
        );
      }
      this.columns[index][this.length] = value;
    }
    this.length++;
  }

  scaled(index: number, scale: number): Float64Array {
    const values = this.columns[index].slice(0, this.length);
    return scale === 1 ? values : values.map((value) => value * scale);
  }

  private grow(): void {
    this.columns = this.columns.map((column) => {
      const larger = new Float64Array(2 * column.length);
      larger.set(column);
      return larger;
    });
  }
}

/** Visits the rows of samples, and reports whatever else stands among them. */
function forEachSample(source: Source, layout: CsvLayout, visit: (row: Row) => void): void {
  const { table, lastHeaderLine, voltageColumns } = layout;
  // Each row waits for the next, since only the last may be cut short.
  let waiting: Row | undefined;
  let emptyRun = 0;
  let firstEmptyLine = 0;
  let skipped = 0;
  table.forEachRow((row) => {
    if (row.line <= lastHeaderLine) return;
    // A remark that is as wide as a sample may be one that was commented out.
    if (isBlank(row.cells) || isComment(row.cells)) {
      if (isBlank(row.cells) || row.cells.length >= table.header.length) emptyRun++;
      return;
    }
    if (waiting) visit(waiting);
    if (waiting && emptyRun > MAX_EMPTY_RUN) {
      throw new InputError(
        `${table.locate(waiting.line + 1)} starts ${emptyRun} empty rows among the samples. ` +
          'Split the file there if samples are missing; otherwise remove the rows.',
      );
    }
    if (waiting && emptyRun > 0) {
      firstEmptyLine ||= waiting.line + 1;
      skipped += emptyRun;
    }
    emptyRun = 0;
    waiting = row;
  });
  if (skipped > 0) {
    source.reporter.warn(
      `${table.locate(firstEmptyLine)}: skipped an empty row among the samples (${skipped} in ` +
        'all). If samples were lost there, the later ones now come too early.',
    );
  }
  if (!waiting) return;
  if (!table.endsWithNewline && cellText(waiting.cells[Math.max(...voltageColumns)]) === '') {
    source.reporter.warn(`${table.locate(waiting.line)}, the last, is cut short and was left out.`);
  } else {
    visit(waiting);
  }
}

function readCsv(source: Source): Recording {
  const { path, reporter } = source;
  const layout = findLayout(decodeText(source.bytes).text, path);
  const { table, labels, voltageColumns, decimalMark } = layout;
  unitWarnings(path, labels).forEach((warning) => reporter.warn(warning));
  const ignored = table.header.filter((name, column) => name && !voltageColumns.includes(column));
  if (voltageColumns.length === 0) return { path, channels: [], ignored };

  const samples = new SampleColumns(layout);
  const clock = Clock.find(labels);
  forEachSample(source, layout, (row) => {
    samples.add(row);
    clock?.add(row.cells, row.line, decimalMark);
  });
  if (samples.length === 0) {
    throw new InputError(`${path} has a header but no samples. Export it again.`);
  }
  const sampleRate = settleRate(source, table.preamble, clock);
  const channels = voltageColumns.map((column, index) => ({
    name: canonicalChannelName(labels[column].name),
    sampleRate,
    microvolts: samples.scaled(index, microvoltsPer(labels[column].unit) ?? 1),
  }));
  return { path, channels, ignored };
}

export const csvFormat: RecordingFormat = { name: 'CSV', recognises: looksLikeText, read: readCsv };
