import { findBoard } from '../../boards/board.ts';
import { buildModel, emitModule } from '../../bundles/build.ts';
import { writeBundle } from '../../bundles/bundle.ts';
import type { Device } from '../../device/device.ts';
import { trainModel } from '../../models/model.ts';
import { InputError } from '../../support/errors.ts';
import { prepareStimuli } from '../../verify/stimuli.ts';
import { verifyBoard } from '../../verify/verify.ts';
import type { PortOptions, ScoreOptions } from '../options.ts';
import { withDevice, withEmulatedDevice } from '../sessions.ts';
import { modelOptions, openStudy, scoreStudy } from '../study.ts';
import { bundleFacts, bundleLines, scoreLines, verificationLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';

interface RunOptions extends ScoreOptions, Partial<PortOptions> {
  board?: string;
  portable?: boolean;
  emit?: string;
  output?: string;
  windows: number;
}

const DEFAULT_BOARD = 'mps2-an386';

export async function run(path: string, options: RunOptions): Promise<void> {
  const { port } = options;
  const named = findBoard(options.board ?? DEFAULT_BOARD);
  const study = await openStudy(path, options, true);

  // The board is reached first, so that its absence is known before the long work.
  const deploy = async (device: Device): Promise<void> => {
    const board = findBoard(device.info.board);
    if (options.board && board.name !== named.name) {
      throw new InputError(
        `The board on ${device.port} is ${board.name}, not ${named.name}. Leave out --board, or choose another port.`,
      );
    }
    const { evaluation } = await scoreStudy(study, options);
    const model = await trainModel(study, modelOptions(options));
    terminal.progress('Generating and compiling');
    const { bundle, module } = await buildModel(
      model,
      board,
      options.portable ? 'portable' : 'accelerated',
    );
    if (options.emit) await emitModule(options.emit, module);
    if (options.output) await writeBundle(options.output, bundle);

    const source = options.output ?? 'the new bundle';
    const stimuli = await prepareStimuli(bundle.plan, study.dataset.trials, {
      limit: options.windows,
      reporter: terminal,
    });
    await device.flash(bundle.image, source);
    const verification = await verifyBoard(device, bundle, stimuli, {
      source,
      mayWrite: port === undefined,
      reporter: terminal,
    });
    const build = bundleFacts(bundle);
    terminal.result(
      options,
      {
        evaluate: { ...evaluation, modelBytes: verification.modelBytes },
        build,
        verify: verification,
      },
      [
        ...scoreLines(evaluation, evaluation.synthetic),
        '',
        ...bundleLines(bundle),
        '',
        ...verificationLines(verification, port === undefined),
      ],
    );
    if (verification.mismatches > 0) process.exitCode = 1;
  };
  await (port === undefined
    ? withEmulatedDevice(named, deploy)
    : withDevice({ ...options, port }, deploy));
}
