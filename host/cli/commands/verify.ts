import { findBoard } from '../../boards/board.ts';
import { readBundle } from '../../bundles/bundle.ts';
import type { Device } from '../../device/device.ts';
import { openSegments } from '../../pipeline/signals.ts';
import { InputError } from '../../support/errors.ts';
import { prepareStimuli } from '../../verify/stimuli.ts';
import { requireBoard, type Verification, verifyBoard } from '../../verify/verify.ts';
import { datasetOptions } from '../inputs.ts';
import type { DataOptions, PortOptions } from '../options.ts';
import { withDevice, withEmulatedDevice } from '../sessions.ts';
import { verificationLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';

interface VerifyOptions extends DataOptions, Partial<PortOptions> {
  board?: string;
  windows?: number;
}

export async function verify(source: string, path: string, options: VerifyOptions): Promise<void> {
  const { port } = options;
  if (port === undefined && options.board === undefined) {
    throw new InputError(
      'There is no board to verify. Give --port for one that is connected, or --board to emulate one.',
    );
  }
  const bundle = await readBundle(source);
  if (options.board !== undefined) requireBoard(bundle, source, findBoard(options.board).name);
  const { segments } = await openSegments(path, datasetOptions(options));
  const stimuli = await prepareStimuli(bundle.plan, segments, {
    limit: options.windows,
    reporter: terminal,
  });

  const check = (device: Device): Promise<Verification> =>
    verifyBoard(device, bundle, stimuli, {
      source,
      mayWrite: port === undefined,
      reporter: terminal,
    });
  const verification = await (port === undefined
    ? withEmulatedDevice(findBoard(bundle.board), async (device) => {
        await device.flash(bundle.image, source);
        return check(device);
      })
    : withDevice({ ...options, port }, check));
  terminal.result(options, verification, verificationLines(verification, port === undefined));
  if (verification.mismatches > 0) process.exitCode = 1;
}
