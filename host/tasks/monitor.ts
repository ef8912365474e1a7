import { howRunAt, runningEmulators } from '../device/boards/running-emulators.ts';
import { connect, type Device } from '../device/connection/device.ts';
import { DeviceError, InputError } from '../support/errors.ts';
import { counted } from '../support/text/format.ts';
import type { Moment, MonitorEvent } from './monitoring/events.ts';
import { LogWriter } from './monitoring/log/writer.ts';
import { Monitor } from './monitoring/monitor.ts';
import { serveDashboard } from './monitoring/web/server.ts';
import type { CheckedOptions, OptionsOf } from './options/tasks.ts';
import { linkOptions, resolvePort } from './steps/board.ts';
import { runTask } from './steps/run-task.ts';

/** Iterate it once. Leaving the loop closes the port, the log and the dashboard. */
export interface Monitoring extends AsyncIterable<MonitorEvent> {
  now(): Moment;
  /** Adds a marker now, or at a moment that `now` gave earlier. */
  mark(text?: string, at?: Moment): void;
}

const USUAL_BAUD_RATE = 115200;

/**
 * The port to reconnect to an emulator on. The system may give an ended emulator's port to any
 * terminal, such as a shell, and a restarted emulator gets another.
 */
async function emulatorPort(first: string, named: string | undefined): Promise<string> {
  if (await howRunAt(first)) return first;
  const running = await runningEmulators();
  if (named === undefined && running.length === 1) return running[0].port;
  throw new DeviceError(
    `The emulator on ${first} has ended. Start it again` +
      (named === undefined ? '.' : '; without --port, the monitor would follow it to a new port.'),
  );
}

async function* recordAndServe(
  events: Monitor,
  log: LogWriter | undefined,
  { web, windows, reporter }: CheckedOptions<'monitor'>,
): AsyncGenerator<MonitorEvent> {
  const dashboard =
    web === undefined || web === false
      ? undefined
      : await serveDashboard(web === true ? 0 : web, (text) => events.mark(text));
  if (dashboard) reporter.note?.(`The dashboard is at ${dashboard.url}`);
  let predictions = 0;
  try {
    for await (const event of events) {
      // The log comes first, so that whatever has been shown has also been kept.
      await log?.write(event);
      dashboard?.take(event);
      if (event.type === 'prediction') predictions++;
      yield event;
      if (predictions === windows) break;
    }
  } finally {
    dashboard?.close();
    await log?.close();
    if (log?.path)
      reporter.note?.(`Recorded ${counted(predictions, 'prediction')} in ${log.path}.`);
  }
}

/** Follows a board's live predictions through resets and unplugging, with a log and a dashboard. */
export function monitor(given: OptionsOf<'monitor'> = {}): Promise<Monitoring> {
  return runTask('monitor', given, async (options) => {
    const { record, subject, web = false, baud = USUAL_BAUD_RATE, signal, reporter } = options;
    if (subject !== undefined && record === undefined)
      throw new InputError('--subject names the wearer in a log. Give --record too.');
    const port = await resolvePort(options.port, options);
    const how = await howRunAt(port);
    if (how) reporter.note?.(`This board is ${how}.`);
    const log = record === undefined ? undefined : new LogWriter(record, { subject, how });
    const open = async (): Promise<Device> =>
      connect(how ? await emulatorPort(port, options.port) : port, linkOptions(options, baud));
    const events = new Monitor(open, {
      samples: log ? 'proof' : web === false ? undefined : 'view',
      reconnectSeconds: options.reconnect,
      baudRate: how ? undefined : baud,
      signal,
      reporter,
    });
    return {
      now: () => events.now(),
      mark: (text, at) => events.mark(text, at),
      [Symbol.asyncIterator]: () => recordAndServe(events, log, options),
    };
  });
}
