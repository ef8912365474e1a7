import { findBoard } from '../device/boards/board.ts';
import type { Device } from '../device/connection/device.ts';
import { openWearer } from '../device/wearer/wearer.ts';
import { InputError } from '../support/errors.ts';
import { flash } from './flash.ts';
import { interpretPrediction } from './monitoring/interpret.ts';
import { EMULATOR } from './options/groups.ts';
import type { Connection, Prediction } from './options/handles.ts';
import type { OptionsOf } from './options/tasks.ts';
import { connections, emulatorOptions, openEmulator, openPort } from './steps/board.ts';
import { runTask } from './steps/run-task.ts';

async function* predictions(device: Device, signal?: AbortSignal): AsyncGenerator<Prediction> {
  const { model, channels } = await openWearer(device);
  for await (const { window, words, addedReasons, lost } of device.predictions(signal)) {
    const reading = interpretPrediction(model, channels, words, addedReasons);
    const { values, usable, reasons, quality, novelty } = reading;
    yield { window, values, usable, reasons, quality, novelty, lost };
  }
}

/** `replay: { path, rate, speed }` is short for those three options. */
function flattened(given: OptionsOf<'connect'>): OptionsOf<'connect'> {
  if (typeof given?.replay !== 'object' || given.replay === null) return given;
  const { path = '', ...rest } = given.replay;
  return { ...given, ...rest, replay: path };
}

/** Opens a board's serial port, or starts an emulator. Close it when done. */
export function connect(given: OptionsOf<'connect'> = {}): Promise<Connection> {
  return runTask('connect', flattened(given), async ({ emulate, ...options }) => {
    const stray = Object.entries(options).find(
      ([key, value]) => key in EMULATOR && value !== undefined,
    );
    if (stray && emulate === undefined)
      throw new InputError(`The options of connect are wrong: ${stray[0]} needs emulate.`);
    const setup = await emulatorOptions({
      ...options,
      replay: options.replay as string | undefined,
    });
    const board = await (emulate === undefined
      ? openPort(options)
      : openEmulator(findBoard(emulate), options, setup));
    const connection: Connection = {
      port: board.device.port,
      board: board.device.info.board,
      flash: async (bundle) => void (await flash(bundle, { port: connection })),
      predictions: ({ signal } = {}) => predictions(board.device, signal),
      close: board.close,
    };
    return connections.wrap(connection, board);
  });
}
