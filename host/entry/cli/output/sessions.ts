// The results of `check`, `record` and `relabel`, as text.

import { SYNTHETIC_NOTE } from '../../../data/datasets/dataset.ts';
import { counted, linesOf, rounded, table } from '../../../support/text/format.ts';
import type { CheckResult } from '../../../tasks/check.ts';
import {
  adviceOf,
  clock,
  describeAlpha,
  fitnessTable,
} from '../../../tasks/monitoring/display-text.ts';
import type { RecordResult } from '../../../tasks/record.ts';
import type { RelabelResult } from '../../../tasks/relabel.ts';

/** A path that is safe to paste into a shell, and is not taken for a flag. */
function shellWord(path: string): string {
  const operand = path.replace(/^-/, './-');
  if (process.platform === 'win32') return `"${operand}"`;
  return /^[\w./-]+$/.test(operand) ? operand : `'${operand.replaceAll("'", "'\\''")}'`;
}

export function checkLines({
  fit,
  electrodes,
  gaps,
  alpha,
  board,
  how,
  synthetic,
}: CheckResult): string[] {
  const good = electrodes.filter(({ faults }) => faults.length === 0).length;
  const where = linesOf(board, how, synthetic && 'on a synthetic wearer').join(', ');
  return linesOf(
    `${fit ? 'Fit' : 'Unfit'}: ${good} of ${counted(electrodes.length, 'electrode')} good (${where})`,
    table(fitnessTable(electrodes)),
    adviceOf(electrodes),
    gaps > 0 &&
      `The signal had ${counted(gaps, 'gap')}. Check the front end's cable or radio, and the link.`,
    alpha ? describeAlpha(alpha) : fit && 'To prove that this is EEG, add --alpha.',
  );
}

export function recordLines(result: RecordResult): string[] {
  const { log, subject, seconds, channels, sampleRate, gaps, sessions, needs, verdict } = result;
  const rows = sessions.map(({ session, baselineSeconds, trials, classes }) => [
    session,
    baselineSeconds,
    trials,
    Object.entries(classes)
      .map(([name, count]) => `${count} ${name}`)
      .join(', '),
  ]);
  const lost = gaps > 0 ? `${counted(gaps, 'gap')} of ${result.gapSeconds} s in all` : 'no gap';
  return linesOf(
    `Wrote ${log}: ${clock(seconds)} of ${counted(channels.length, 'channel')} at ${rounded(sampleRate)} Hz, with ${lost}`,
    rows.length > 0 && [
      `${subject} has ${counted(rows.length, 'session')}:`,
      ...table([['session', 'baseline s', 'trials', 'of'], ...rows]),
    ],
    needs.length > 0 && ['A verdict still needs:', ...needs.map((need) => `  ${need}`)],
    verdict && [
      'That is enough for a verdict on the held-out session:',
      `  eegforge evaluate ${shellWord(verdict.train)} --test ${shellWord(verdict.test)} --recipe wearable-auto`,
    ],
    result.synthetic && SYNTHETIC_NOTE,
  );
}

export function relabelLines({ output, trial, before, after }: RelabelResult): string[] {
  if (before === after) return [`${trial} stays "${after}"`];
  return [`Changed ${trial} from "${before}" to "${after}", in ${output}`];
}
