// The live view of `record`.

import { counted, rounded } from '../../../support/text/format.ts';
import { clock } from '../../../tasks/monitoring/display-text.ts';
import type { Prompt, Source } from '../../../tasks/monitoring/events.ts';
import type { LiveState } from '../../../tasks/monitoring/live-state.ts';
import type { OptionsOf } from '../../../tasks/options/tasks.ts';
import { record, type RecordResult } from '../../../tasks/record.ts';
import { runLive } from './console.ts';
import { MARKER_HINT } from './keys.ts';
import { heading, type Span, wrapped } from './screen.ts';

function promptLines({ progress, text, anchors }: Prompt, columns: number): Span[][] {
  const scale = anchors ? ` Press 1 for ${anchors[0]}, up to 9 for ${anchors[1]}.` : '';
  return [
    [],
    [[progress, 'faint']],
    ...wrapped((text || 'See the page.') + scale, columns, 'strong'),
  ];
}

function lines(live: LiveState<Source>, columns: number): Span[][] {
  const { identity, trouble, prompt, elapsed, gapCount, health } = live;
  if (!identity) return [];
  const signal = `${counted(identity.channels.length, 'channel')} at ${rounded(identity.sampleRate)} Hz`;
  const off = health?.leadOff?.length ? `  off: ${health.leadOff.join(' ')}` : '';
  const status: Span[] = [
    heading(clock(elapsed)),
    trouble ? ['reconnecting', 'bad'] : ['recording', 'good'],
    [`  ${signal}  `],
    [counted(gapCount, 'gap'), gapCount > 0 ? 'doubtful' : 'plain'],
    [off, 'bad'],
  ];
  return [[], status, ...(prompt ? promptLines(prompt, columns) : [])];
}

function hint({ prompt }: LiveState<Source>): string {
  if (!prompt) return MARKER_HINT;
  if (prompt.phase === 'waiting') return 'Press Start on the page.';
  const bell = prompt.tone && prompt.number === 1 ? ' No tone just now? Use --web.' : '';
  return `r redoes a trial, d drops it, Backspace undoes a rating.${bell}`;
}

export function showRecord(
  options: OptionsOf<'record'>,
  { json }: { json?: boolean },
): Promise<RecordResult> {
  return runLive({ lines, hint }, { json, takesLines: true }, (live) =>
    record({ ...options, ...live }),
  );
}
