import { findBoard } from '../../device/boards/board.ts';
import { type Emulator, startEmulator } from '../../device/emulation/emulator.ts';
import { howEmulated, howRunAt } from '../../device/boards/running-emulators.ts';
import { connect as connectDevice, type Device } from '../../device/connection/device.ts';
import { onlyBoardPort } from '../../device/connection/ports.ts';
import { interpretPrediction } from '../../tasks/monitoring/interpret.ts';
import { openTestSignals } from '../../tasks/verification/test-signals.ts';
import { verifyBoard } from '../../tasks/verification/verify.ts';
import { openWearer } from '../../device/wearer/wearer.ts';
import { bundles } from './files.ts';
import { Handles } from './handles.ts';
import { checked, connectOptions, verifyOptions } from './options.ts';
import { datasetOptionsOf, readReplay } from './sources.ts';
import type {
  Bundle,
  Connection,
  ConnectOptions,
  Prediction,
  Reporter,
  Verification,
  VerifyOptions,
} from './types.ts';

const SOURCE = 'the bundle';

const connections = new Handles<Connection, { device: Device; emulatedAs?: string }>(
  'a connection from connect',
);

async function* predictions(device: Device, signal?: AbortSignal): AsyncGenerator<Prediction> {
  const { model, channels } = await openWearer(device);
  for await (const { window, words, lost } of device.predictions(signal)) {
    const { values, quality, novelty } = interpretPrediction(model, channels, words);
    yield { window, values, quality, novelty, lost };
  }
}

async function emulated(
  name: string,
  { replay }: ConnectOptions,
  reporter: Reporter,
): Promise<Emulator> {
  const board = findBoard(name);
  const signal = replay && (await readReplay(replay.path, replay, reporter));
  return startEmulator(board, { replay: signal, replaySpeed: replay?.speed, reporter });
}

/** Opens a board's serial port, or starts an emulator. Close it when done. */
export async function connect(options: ConnectOptions = {}): Promise<Connection> {
  const { baud, emulate, reporter } = checked(connectOptions, options, 'connect');
  const emulator = emulate === undefined ? undefined : await emulated(emulate, options, reporter);
  const port = emulator?.port ?? options.port ?? (await onlyBoardPort(baud));
  const device = await connectDevice(port, { baudRate: baud, reporter }).catch(
    async (error: unknown) => {
      await emulator?.stop();
      throw error;
    },
  );
  const connection: Connection = {
    port,
    board: device.info.board,
    flash: async (bundle) => void (await device.flash(bundles.open(bundle).image, SOURCE)),
    predictions: ({ signal } = {}) => predictions(device, signal),
    close: () => device.close().finally(() => emulator?.stop()),
  };
  const emulatedAs = emulate === undefined ? undefined : howEmulated(findBoard(emulate));
  return connections.wrap(connection, { device, emulatedAs });
}

/** Compares a board that holds the bundle with the integer reference. A mismatch is no exception. */
export async function verify(
  connection: Connection,
  bundle: Bundle,
  options: VerifyOptions = {},
): Promise<Verification> {
  const given = checked(verifyOptions, options, 'verify');
  const { data, windows: limit, reporter } = given;
  const { device, emulatedAs } = connections.open(connection);
  const opened = bundles.open(bundle);
  const testSignals = await openTestSignals(opened.plan, data, {
    ...datasetOptionsOf(given, reporter),
    limit,
    reporter,
  });
  const how = emulatedAs ?? (await howRunAt(device.port));
  const verifying = { source: SOURCE, mayWrite: emulatedAs !== undefined, reporter };
  return { ...(await verifyBoard(device, opened, testSignals, verifying)), how };
}
