import { counted, grouped } from '../../../support/text/format.ts';
import { listed } from '../../../support/text/hints.ts';
import type { LogVerification } from './verify.ts';

export function logVerificationLines(result: LogVerification): string[] {
  const { windows, mismatches, firstMismatch: first, unproven, lost, gaps, otherLogs } = result;
  const lines = [
    `${mismatches === 0 ? 'Bit-exact' : 'MISMATCH'} in ${counted(result.logs.length, 'log')} of ` +
      `${result.board}${result.how ? `, ${result.how}` : ''}: ${counted(windows, 'window')}, ${grouped(mismatches)} mismatch${mismatches === 1 ? '' : 'es'}`,
  ];
  if (first) {
    lines.push(
      `  first in window ${first.window} of ${first.recording}, stage ${first.stage}${first.channel ? `, channel ${first.channel}` : ''}`,
      `    ${first.name}: logged ${first.board}, reference ${first.reference}`,
    );
  }
  if (unproven > 0) lines.push(`  not proven    ${counted(unproven, 'logged window')}`);
  if (lost > 0) lines.push(`  lost          ${counted(lost, 'window')}, on the way to the host`);
  if (gaps > 0) lines.push(`  gaps          ${grouped(gaps)}`);
  if (otherLogs.length > 0) lines.push(`  other models  ${listed(otherLogs, 3)}, left out`);
  return lines;
}
