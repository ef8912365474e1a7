// The command `monitor`, which shows the task's events until the user stops it.

import { monitor } from '../../../tasks/monitor.ts';
import type { OptionsOf } from '../../../tasks/options/tasks.ts';
import { MonitorConsole } from './console.ts';

export async function showMonitor(
  options: OptionsOf<'monitor'>,
  { csv, json, markerLines }: { csv?: boolean; json?: boolean; markerLines?: boolean },
): Promise<void> {
  const isForProgram = json || !process.stdout.isTTY || process.env.TERM === 'dumb';
  const output = new MonitorConsole(csv ? 'csv' : isForProgram ? 'json' : 'view');
  const stop = new AbortController();
  try {
    const events = await monitor({ ...options, signal: stop.signal, reporter: output });
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.once(signal, () => {
        stop.abort();
        output.stopInput();
      });
    }
    output.listen(events, markerLines ?? options.record !== undefined);
    for await (const event of events) output.take(event);
  } finally {
    output.close();
  }
}
