// What the commands that stream recordings through a bundle have in common.

import { findBoard } from '../boards/board.ts';
import { type Bundle, readBundle } from '../bundles/bundle.ts';
import type { Device } from '../device/device.ts';
import { openSegments } from '../pipeline/signals.ts';
import { InputError } from '../support/errors.ts';
import { prepareStimuli, type Stimuli } from '../verify/stimuli.ts';
import { requireBoard } from '../verify/verify.ts';
import { datasetOptions } from './inputs.ts';
import type { DataOptions, PortOptions } from './options.ts';
import { withDevice, withEmulatedDevice } from './sessions.ts';
import { terminal } from './terminal.ts';

export interface BundleSessionOptions extends DataOptions, PortOptions {
  board?: string;
  windows?: number;
}

/** The board at `--port` as it is, or else an emulator with the bundle flashed. */
export async function withBundleOnBoard<Result>(
  { verb, source, path }: { verb: string; source: string; path: string },
  options: BundleSessionOptions,
  use: (device: Device, bundle: Bundle, stimuli: Stimuli) => Promise<Result>,
): Promise<Result> {
  if (options.port === undefined && options.board === undefined) {
    throw new InputError(
      `There is no board to ${verb}. Give --port for one that is connected, or --board to emulate one.`,
    );
  }
  const bundle = await readBundle(source);
  if (options.board !== undefined) requireBoard(bundle, source, findBoard(options.board).name);
  const { segments } = await openSegments(path, datasetOptions(options));
  const stimuli = await prepareStimuli(bundle.plan, segments, {
    limit: options.windows,
    reporter: terminal,
  });
  if (options.board === undefined)
    return withDevice(options, (device) => use(device, bundle, stimuli));
  const flashAndUse = async (device: Device): Promise<Result> => {
    await device.flash(bundle.image, source);
    return use(device, bundle, stimuli);
  };
  return withEmulatedDevice(findBoard(options.board), flashAndUse, options);
}
