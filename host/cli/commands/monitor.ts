import { howRunAt } from '../../boards/running.ts';
import { connect, type Device } from '../../device/device.ts';
import { LogWriter } from '../../monitor/log/writer.ts';
import { Monitor } from '../../monitor/monitor.ts';
import { MonitorConsole } from '../../monitor/terminal/console.ts';
import { type Dashboard, serveDashboard } from '../../monitor/web/server.ts';
import { DeviceError, InputError } from '../../support/errors.ts';
import { counted } from '../../text/format.ts';
import type { PortOptions } from '../options.ts';
import { resolvePort } from '../sessions.ts';

interface MonitorOptions extends PortOptions {
  windows?: number;
  record?: string;
  subject?: string;
  web?: number;
  csv?: boolean;
  markerLines?: boolean;
  reconnect?: number;
}

const USUAL_BAUD_RATE = 115200;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function formatOf({ csv, json }: MonitorOptions): 'view' | 'json' | 'csv' {
  if (csv) return 'csv';
  return json || !process.stdout.isTTY || process.env.TERM === 'dumb' ? 'json' : 'view';
}

export async function monitor(options: MonitorOptions): Promise<void> {
  const { record, subject, web, baud: baudRate = USUAL_BAUD_RATE } = options;
  if (subject !== undefined && record === undefined)
    throw new InputError('--subject names the wearer in a log. Give --record too.');
  const port = await resolvePort(options);
  const log = record === undefined ? undefined : new LogWriter(record, subject);
  const output = new MonitorConsole(formatOf(options));
  const trace = options.trace ? (line: string): void => output.note(line) : undefined;
  const stop = new AbortController();
  const emulated = (await howRunAt(port)) !== undefined;
  const open = async (): Promise<Device> => {
    // The name of an emulator's port may pass to any new terminal, such as somebody's shell.
    if (emulated && !(await howRunAt(port)))
      throw new DeviceError(`The emulator on ${port} has ended. Start it again.`);
    return connect(port, { baudRate, trace, reporter: output });
  };
  const events = new Monitor(open, {
    samples: log ? 'proof' : web === undefined ? undefined : 'view',
    reconnectSeconds: options.reconnect,
    baudRate: emulated ? undefined : baudRate,
    signal: stop.signal,
    reporter: output,
  });
  for (const signal of STOP_SIGNALS) {
    process.once(signal, () => {
      stop.abort();
      output.stopInput();
    });
  }

  let dashboard: Dashboard | undefined;
  let shown = 0;
  try {
    if (web !== undefined) dashboard = await serveDashboard(web, (text) => events.mark(text));
    if (dashboard) output.note(`The dashboard is at ${dashboard.url}`);
    output.listen(events, options.markerLines ?? log !== undefined);
    for await (const event of events) {
      // First, so that whatever has been shown has also been kept.
      await log?.write(event);
      output.take(event);
      dashboard?.take(event);
      if (event.type === 'prediction' && ++shown === options.windows) break;
    }
  } finally {
    output.close();
    dashboard?.close();
    await log?.close();
    if (log?.path) output.note(`Recorded ${counted(shown, 'prediction')} in ${log.path}.`);
  }
}
