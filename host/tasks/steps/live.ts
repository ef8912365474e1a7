// What the tasks that follow a live board share: a port that can be opened again, and a page.

import { emulatorAt, runningEmulators } from '../../device/boards/running-emulators.ts';
import { connect, type Device } from '../../device/connection/device.ts';
import { DeviceError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { type Dashboard, type Site, serveDashboard } from '../monitoring/web/server.ts';
import type { LIVE } from '../options/groups.ts';
import type { Checked } from '../options/option.ts';
import { linkOptions, resolvePort } from './board.ts';

export interface LiveBoard {
  open(): Promise<Device>;
  /** The rate of a real serial line. An emulator's has none. */
  baudRate?: number;
  how?: string;
  /** Where an emulator's synthetic wearer listens. */
  wearerPort?: number;
  /** Its signal is that wearer's. */
  synthetic?: true;
}

const USUAL_BAUD_RATE = 115200;

/**
 * The port to reconnect to an emulator on. The system may give an ended emulator's port to any
 * terminal, such as a shell, and a restarted emulator gets another.
 */
async function emulatorPort(first: string, named: string | undefined): Promise<string> {
  if (await emulatorAt(first)) return first;
  const running = await runningEmulators();
  if (named === undefined && running.length === 1) return running[0].port;
  throw new DeviceError(
    `The emulator on ${first} has ended. Start it again` +
      (named === undefined ? '.' : '; without --port, the monitor would follow it to a new port.'),
  );
}

export async function findLiveBoard(options: Checked<typeof LIVE>): Promise<LiveBoard> {
  const { baud = USUAL_BAUD_RATE, reporter } = options;
  const port = await resolvePort(options.port, options);
  const { how, wearerPort } = (await emulatorAt(port)) ?? {};
  if (how) reporter.note?.(`This board is ${how}${wearerPort ? ', on a synthetic wearer' : ''}.`);
  return {
    open: async () =>
      connect(how ? await emulatorPort(port, options.port) : port, linkOptions(options, baud)),
    baudRate: how ? undefined : baud,
    how,
    wearerPort,
    synthetic: wearerPort ? true : undefined,
  };
}

/** Undefined unless `web` asks for one. `take` gets each text that the page sends. */
export async function openDashboard(
  { web, reporter }: { web: number | boolean | undefined; reporter: Reporter },
  take: (text: string) => void,
  site?: Site,
): Promise<Dashboard | undefined> {
  if (web === undefined || web === false) return undefined;
  const dashboard = await serveDashboard(web === true ? 0 : web, take, site);
  reporter.note?.(`The dashboard is at ${dashboard.url}`);
  return dashboard;
}
