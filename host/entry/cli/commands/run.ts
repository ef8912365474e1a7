import { resolve } from 'node:path';
import type { Flavour } from '../../../../codegen/generate/sources.ts';
import { findBoard } from '../../../device/boards/board.ts';
import { freeModelBytes } from '../../../device/boards/fit.ts';
import { howEmulated, howRunAt } from '../../../device/boards/running-emulators.ts';
import { buildModel, emitModule } from '../../../device/bundles/build.ts';
import { writeBundle } from '../../../device/bundles/bundle.ts';
import type { Device } from '../../../device/connection/device.ts';
import { trainModel } from '../../../learning/models/model.ts';
import { InputError } from '../../../support/errors.ts';
import { checkLimits, type Limits, uncheckedLimit } from '../../../tasks/verification/limits.ts';
import { prepareTestSignals } from '../../../tasks/verification/test-signals.ts';
import { flashAndVerify, verifyBoard } from '../../../tasks/verification/verify.ts';
import type { PortOptions, ScoreOptions } from '../options.ts';
import { DEFAULT_BOARD, measureDeployment, writeReport } from '../report.ts';
import { withDevice, withEmulatedDevice } from '../sessions.ts';
import { openExperiment, scoreExperiment } from '../experiment.ts';
import { bundleFacts, bundleLines, scoreLines, verificationLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';
import { limitLines } from '../verdicts.ts';

interface RunOptions extends ScoreOptions, PortOptions, Limits {
  board?: string;

  emit?: string;
  output?: string;
  windows: number;
}

export async function run(path: string, options: RunOptions): Promise<void> {
  const { port, report, output } = options;
  if (report !== undefined && output !== undefined && resolve(report) === resolve(output)) {
    throw new InputError(`--report and --output both name ${report}. Give each a file of its own.`);
  }
  const named = findBoard(options.board ?? DEFAULT_BOARD);
  const experiment = await openExperiment(path, options, true);

  // The board is reached first, so that its absence is known before the long work.
  const deploy = async (device: Device): Promise<void> => {
    const board = device.info.board === named.name ? named : findBoard(device.info.board);
    if (options.board && board.name !== named.name) {
      throw new InputError(
        `The board on ${device.port} is ${board.name}, not ${named.name}. Leave out --board, or choose another port.`,
      );
    }
    const flavour: Flavour = options.portable ? 'portable' : 'accelerated';
    const flashBudget = options.flashBudget ?? freeModelBytes(board, experiment);
    const {
      evaluation,
      outcomes,
      options: fitting,
    } = await scoreExperiment(experiment, {
      ...options,
      flashBudget,
    });

    const model = await trainModel(experiment, fitting);
    terminal.progress('Generating and compiling');
    const { bundle, module } = await buildModel(model, board, flavour);
    if (options.emit) await emitModule(options.emit, module);
    if (output) await writeBundle(output, bundle);

    const source = output ?? 'the new bundle';
    const testSignals = await prepareTestSignals(bundle.plan, experiment.dataset.trials, {
      limit: options.windows,
      reporter: terminal,
    });
    if (port !== undefined) await device.flash(bundle.image, source);
    const verify = port === undefined ? flashAndVerify : verifyBoard;
    const verification = await verify(device, bundle, testSignals, { source, reporter: terminal });
    const build = bundleFacts(bundle);
    const limits = checkLimits(verification, options);
    const how = port === undefined ? howEmulated(board) : await howRunAt(port);
    terminal.result(
      options,
      {
        evaluate: { ...evaluation, modelBytes: verification.modelBytes },
        build,
        verify: { ...verification, how, limits },
      },
      [
        ...scoreLines(evaluation, evaluation.synthetic),
        '',
        ...bundleLines(bundle),
        '',
        ...verificationLines(verification, how),
        ...limitLines(limits),
      ],
    );
    if (verification.mismatches > 0 || limits.some(({ ok }) => !ok)) process.exitCode = 1;
    const unchecked = uncheckedLimit(limits, options);
    if (unchecked) throw new InputError(unchecked);
    if (report === undefined) return;
    const measured = await measureDeployment(
      experiment,
      { device, board, bundle },
      verification,
      port,
    );
    const scores = { experiment, evaluation, outcomes, options: fitting, testPath: options.test };
    const built = { plan: bundle.plan, shrunk: model.provenance.shrunk, module, board };
    await writeReport(report, { ...scores, ...built, measured });
  };
  await (port === undefined
    ? withEmulatedDevice(named, deploy, options)
    : withDevice({ ...options, port }, deploy));
}
