// The command `monitor`: a live view or rows on standard output, and notes on standard error.

import { monitor } from '../../../tasks/monitor.ts';
import type { OptionsOf } from '../../../tasks/options/tasks.ts';
import { terminal } from '../output/terminal.ts';
import { isForProgram, LiveConsole } from './console.ts';
import { MARKER_HINT } from './keys.ts';
import { panelLines } from './panel.ts';
import { Rows } from './rows.ts';

export async function showMonitor(
  options: OptionsOf<'monitor'>,
  { csv, json, markerLines }: { csv?: boolean; json?: boolean; markerLines?: boolean },
): Promise<void> {
  const rows = csv || isForProgram(json) ? new Rows(csv ? 'csv' : 'json') : undefined;
  const output = new LiveConsole(rows ? undefined : { lines: panelLines, hint: () => MARKER_HINT });
  try {
    const events = await monitor({ ...options, signal: output.signal, reporter: output });
    output.listen(events, markerLines ?? options.record !== undefined);
    for await (const event of events) {
      if (event.type === 'connected' && !output.live.identity) {
        const { recipe, synthetic, port, hopSeconds } = event;
        const model = synthetic ? `${recipe}, trained on synthetic data,` : recipe;
        output.note(`${model} on ${port}: a prediction every ${hopSeconds} s. Ctrl-C stops.`);
      }
      output.take(event);
      const row = rows?.take(event, output.live.health);
      if (row !== undefined) terminal.print(row);
    }
  } finally {
    output.close();
  }
}
