import { howRunAt, runningEmulators } from '../../../device/boards/running-emulators.ts';
import { connect, type Device } from '../../../device/connection/device.ts';
import { LogWriter } from '../../../tasks/monitoring/log/writer.ts';
import { Monitor } from '../../../tasks/monitoring/monitor.ts';
import { MonitorConsole } from '../monitor/console.ts';
import { type Dashboard, serveDashboard } from '../../../tasks/monitoring/web/server.ts';
import { DeviceError, InputError } from '../../../support/errors.ts';
import { counted } from '../../../support/text/format.ts';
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

/** An ended emulator's port may pass to any terminal, such as a shell, and its successor gets another. */
async function emulatorPort(first: string, { port: named }: MonitorOptions): Promise<string> {
  if (await howRunAt(first)) return first;
  const running = await runningEmulators();
  if (named === undefined && running.length === 1) return running[0].port;
  throw new DeviceError(
    `The emulator on ${first} has ended. Start it again` +
      (named === undefined ? '.' : '; without --port, the monitor would follow it to a new port.'),
  );
}

export async function monitor(options: MonitorOptions): Promise<void> {
  const { record, subject, web, baud: baudRate = USUAL_BAUD_RATE } = options;
  if (subject !== undefined && record === undefined)
    throw new InputError('--subject names the wearer in a log. Give --record too.');
  const port = await resolvePort(options);
  const how = await howRunAt(port);
  const log = record === undefined ? undefined : new LogWriter(record, { subject, how });
  const output = new MonitorConsole(formatOf(options));
  const trace = options.trace ? (line: string): void => output.note(line) : undefined;
  const stop = new AbortController();
  const open = async (): Promise<Device> =>
    connect(how ? await emulatorPort(port, options) : port, { baudRate, trace, reporter: output });
  const events = new Monitor(open, {
    samples: log ? 'proof' : web === undefined ? undefined : 'view',
    reconnectSeconds: options.reconnect,
    baudRate: how ? undefined : baudRate,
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
    if (how) output.note(`This board is ${how}.`);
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
