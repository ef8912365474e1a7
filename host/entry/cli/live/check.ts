// The live view of `check`.

import { check, type CheckResult } from '../../../tasks/check.ts';
import { table } from '../../../support/text/format.ts';
import {
  adviceOf,
  clock,
  describeAlpha,
  fitnessTable,
  toneOf,
} from '../../../tasks/monitoring/display-text.ts';
import type { Source } from '../../../tasks/monitoring/events.ts';
import type { LiveState } from '../../../tasks/monitoring/live-state.ts';
import type { OptionsOf } from '../../../tasks/options/tasks.ts';
import { runLive } from './console.ts';
import { heading, type Span, wrapped } from './screen.ts';

function lines(
  { fitness, prompt, trouble, elapsed }: LiveState<Source>,
  columns: number,
): Span[][] {
  if (!fitness) return [];
  const { activity, electrodes, alpha } = fitness;
  const [titles, ...rows] = electrodes.length > 0 ? table(fitnessTable(electrodes)) : [''];
  const alphaText = activity === 'testing alpha' ? prompt?.text : alpha && describeAlpha(alpha);
  return [
    [],
    [heading(clock(elapsed)), trouble ? ['reconnecting', 'bad'] : [activity, 'good']],
    ...wrapped(alphaText ?? '', columns, 'strong'),
    [[titles, 'faint']],
    ...rows.map((row, at): Span[] => [[row, toneOf(electrodes[at].faults)]]),
    ...adviceOf(electrodes).flatMap((text) => wrapped(text, columns)),
  ];
}

export function showCheck(
  options: OptionsOf<'check'>,
  { json }: { json?: boolean },
): Promise<CheckResult> {
  const hint = (): string => 'Press a to test that alpha rises when the eyes close. Ctrl-C ends.';
  return runLive({ lines, hint }, { json, takesLines: false }, (live) =>
    check({ ...options, ...live }),
  );
}
