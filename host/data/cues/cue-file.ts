// Reads a team's own cues from a small table. docs/reference/cues.md gives the format.

import { dirname } from 'node:path';
import { InputError } from '../../support/errors.ts';
import { groupBy } from '../../support/group-by.ts';
import type { Reporter } from '../../support/reporter.ts';
import { counted } from '../../support/text/format.ts';
import { didYouMean, quoted } from '../../support/text/hints.ts';
import { splitUnit, type Table } from '../../support/text/table.ts';
import { atOrigin } from '../datasets/dataset.ts';
import { locateFile } from '../datasets/locate.ts';
import { NullableRow, readTable, sheetOf } from '../datasets/tables.ts';
import { meaningOf } from '../layouts/monitor-markers.ts';
import { isNote, markerText, mendingWord } from '../logs/markers.ts';
import {
  type Cue,
  type Cues,
  MAX_TRIALS,
  stimulusAt,
  USUAL,
  USUAL_BASELINE,
  usualSeconds,
} from './cues.ts';

const VERSION = 1;
const VERSION_LINE = /eegforge cues\W+version\W+(\d+)/i;
const COLUMNS = ['label', 'text', 'file', 'seconds', 'pause', 'repeat', 'eyes', 'group'] as const;
const RANGES = { seconds: [1, 3600], pause: [0, 600], repeat: [1, MAX_TRIALS] };
const MAX_TEXT_CHARACTERS = 1000;
const ANY_SCALE = { min: -Infinity, max: Infinity };

type Column = (typeof COLUMNS)[number];

const columnNamed = (heading: string): Column | undefined =>
  COLUMNS.find((column) => column === splitUnit(heading).name.toLowerCase());

/** An unknown column is refused, since a misspelt one would change the session unseen. */
function findColumns({ header, preamble, path }: Table): Map<Column, number> {
  const refuse = (fault: string): never => {
    throw new InputError(`${path} line ${preamble.length + 1} ${fault}`);
  };
  const columns = new Map<Column, number>();
  header.forEach((heading, at) => {
    if (heading === '' || /^(?:note|remark|comment)s?$/i.test(heading)) return;
    const column =
      columnNamed(heading) ??
      refuse(
        `has the unknown column ${quoted(heading)}.${didYouMean(heading, COLUMNS)} Cues have ${COLUMNS.join(', ')} and notes.`,
      );
    if (!/^(?:s|secs?|seconds)?$/i.test(splitUnit(heading).unit))
      refuse(`has the column ${quoted(heading)}. Give times in seconds.`);
    if (columns.has(column)) refuse(`has two columns named ${column}. Remove or rename one.`);
    columns.set(column, at);
  });
  return columns;
}

class CueRow extends NullableRow<Column> {
  get isBaseline(): boolean {
    return this.text('label').toLowerCase() === USUAL_BASELINE.label;
  }

  get repeat(): number {
    const repeat = this.within('repeat') ?? 1;
    if (!Number.isInteger(repeat)) this.refuse('repeat', `${repeat} is no whole number. Give one.`);
    if (this.isBaseline && repeat > 1) this.refuse('repeat', 'a baseline comes once. Empty it.');
    return repeat;
  }

  async cue(folder: string): Promise<Cue> {
    const [label, text, file] = [await this.label(), this.text('text'), this.text('file')];
    const remedy = "Give a path from the cue file's folder.";
    const stimulus = await atOrigin(`${this.origin}, column file`, async () =>
      file ? stimulusAt(await locateFile(folder, file, remedy)) : undefined,
    );
    if (!text && !stimulus)
      this.refuse('text', 'the wearer is told nothing. Give a text or a file.');
    if (text.length > MAX_TEXT_CHARACTERS)
      this.refuse('text', `it has over ${MAX_TEXT_CHARACTERS} characters. Shorten it.`);
    const eyes = this.text('eyes').toLowerCase() || 'open';
    if (!['open', 'closed'].includes(eyes))
      this.refuse('eyes', `${quoted(eyes)} is unclear. Write open or closed.`);
    if (eyes === 'closed' && stimulus && stimulus.kind !== 'sound')
      this.refuse('eyes', `closed eyes see no ${stimulus.kind}. Write open.`);
    if (label && this.text('group'))
      this.refuse('group', 'a label is its own group. Empty this cell.');
    const usual = this.isBaseline && !stimulus ? USUAL_BASELINE.seconds : usualSeconds(stimulus);
    return {
      ...{ label, text, stimulus, eyesClosed: eyes === 'closed' },
      group: (label ?? this.text('group')).toLowerCase(),
      seconds: this.within('seconds') ?? usual,
      pause: this.within('pause') ?? USUAL.pause,
    };
  }

  private within(column: keyof typeof RANGES): number | undefined {
    const [value, [least, most]] = [this.number(column), RANGES[column]];
    if (value === undefined || (value >= least && value <= most)) return value;
    return this.refuse(column, `${value} is out of range. Give from ${least} to ${most}.`);
  }

  /** It becomes a marker, so it must read back as a label. */
  private async label(): Promise<string | undefined> {
    if (this.text('label') === '') return undefined;
    const origin = `${this.origin}, column label`;
    const label = await atOrigin(origin, async () => markerText(this.text('label')));
    const { kind } = meaningOf(label, origin, ANY_SCALE);
    if (this.isBaseline || (kind === 'label' && !mendingWord(label) && !isNote(label)))
      return label;
    return this.refuse('label', `${quoted(label)} has another meaning in a log. Choose another.`);
  }
}

/** With more trials of one label than of another, a guess could score by that alone. */
function requireBalance(trials: { row: CueRow; cue: Cue }[]): void {
  const [first, ...others] = groupBy(trials, ({ cue }) => cue.group).values();
  const [{ row, cue }] = first;
  if (others.length === 0)
    row.refuse('label', `every trial is ${quoted(`${cue.label}`)}. Add a row with another label.`);
  const odd = others.find(({ length }) => length !== first.length);
  if (!odd) return;
  for (const [lone] of [first, odd].filter(({ length }) => length === 1)) {
    const hint = didYouMean(`${lone.cue.label}`, ['baseline']);
    if (hint) lone.row.refuse('label', `${quoted(`${lone.cue.label}`)} has only one trial.${hint}`);
  }
  odd[0].row.refuse(
    'repeat',
    `${quoted(`${odd[0].cue.label}`)} has ${counted(odd.length, 'trial')}, and ${quoted(`${cue.label}`)} has ${first.length}. Give each label as many.`,
  );
}

export async function readCueFile(path: string, reporter: Reporter): Promise<Cues> {
  const table = await readTable(path, reporter, {
    name: 'a file of cues',
    header: 'label,text,seconds,repeat',
    score: (cells) => cells.filter(columnNamed).length,
  });
  const version = Number(VERSION_LINE.exec(table.preamble.join('\n'))?.[1] ?? VERSION);
  if (version > VERSION) {
    throw new InputError(
      `${path} has cues of version ${version}, and this eegforge reads ${VERSION}. Update eegforge.`,
    );
  }
  const sheet = sheetOf<Column>(table, findColumns(table), ['seconds', 'pause', 'repeat']);
  let baseline: Cue | undefined;
  const trials: { row: CueRow; cue: Cue }[] = [];
  for (const row of sheet.rows.map((cells) => new CueRow(sheet, cells))) {
    const [cue, { repeat }] = [await row.cue(dirname(path)), row];
    if (row.isBaseline) {
      if (baseline) row.refuse('label', 'this is a second baseline. Remove one.');
      baseline = cue;
      continue;
    }
    if (trials.length > 0 && (cue.label === undefined) !== (trials[0].cue.label === undefined))
      row.refuse(
        'label',
        'some trials have a label, and others none. Label all, or none to rate them.',
      );
    if (trials.length + repeat > MAX_TRIALS)
      row.refuse('repeat', `a session may have ${MAX_TRIALS} trials. Divide the cues.`);
    trials.push(...Array.from({ length: repeat }, () => ({ row, cue })));
  }
  if (trials.length === 0) throw new InputError(`${path} has no trial. Add a row for each cue.`);
  if (trials[0].cue.label !== undefined) requireBalance(trials);
  return { name: path, baseline: baseline ?? USUAL_BASELINE, trials: trials.map(({ cue }) => cue) };
}
