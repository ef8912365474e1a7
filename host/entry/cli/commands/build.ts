import { type Board, findBoard } from '../../../device/boards/board.ts';
import { howEmulated } from '../../../device/boards/running-emulators.ts';
import { buildModel, emitModule, signBundle } from '../../../device/bundles/build.ts';
import { type Bundle, modelBytes, writeBundle } from '../../../device/bundles/bundle.ts';
import { readPrivateKey } from '../../../device/bundles/keys.ts';
import type { Device } from '../../../device/connection/device.ts';
import { readModel } from '../../../learning/models/model.ts';
import { CheckError, InputError } from '../../../support/errors.ts';
import {
  checkLimits,
  describeLimit,
  type LimitCheck,
  type Limits,
  uncheckedLimit,
} from '../../../tasks/verification/limits.ts';
import { openTestSignals } from '../../../tasks/verification/test-signals.ts';
import { flashAndVerify, type Verification } from '../../../tasks/verification/verify.ts';
import { guardOutput } from '../inputs.ts';
import type { CommonOptions } from '../options.ts';
import { withEmulatedDevice } from '../sessions.ts';
import { bundleFacts, bundleLines, verificationLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';
import { limitLines } from '../verdicts.ts';

interface BuildOptions extends CommonOptions, Limits {
  board: string;
  portable?: boolean;
  emit?: string;
  sign?: string;
  output: string;
}

/** Sizes are known. What a window costs takes a run of the edge cases in the emulator. */
async function holdToLimits(bundle: Bundle, board: Board, limits: Limits): Promise<LimitCheck[]> {
  const sizes = { ramBytes: bundle.needs.ramBytes, modelBytes: modelBytes(bundle) };
  const isRun = limits.maxInstructions !== undefined || limits.maxCycles !== undefined;
  const run = async (device: Device): Promise<Verification> => {
    const testSignals = await openTestSignals(bundle.plan, undefined, { reporter: terminal });
    return flashAndVerify(device, bundle, testSignals, {
      source: 'the new bundle',
      reporter: terminal,
    });
  };
  const measured = isRun ? await withEmulatedDevice(board, run) : undefined;
  if (measured?.mismatches)
    throw new CheckError(verificationLines(measured, howEmulated(board)).join('\n'));
  const checks = checkLimits({ ...measured, ...sizes }, limits);
  const unchecked = uncheckedLimit(checks, limits);
  if (unchecked) throw new InputError(unchecked);
  const over = checks.filter(({ ok }) => !ok).map(describeLimit);
  if (over.length === 0) return checks;
  const isBound = checks.some(({ name, ok }) => name === 'ram' && !ok);
  throw new CheckError(
    `The bundle was not written: it takes ${over.join('; ')}. Shrink the model, or raise the limit.` +
      (isBound ? ' That RAM is an upper bound; `verify --max-ram` measures the real need.' : ''),
  );
}

export async function build(path: string, options: BuildOptions): Promise<void> {
  const { output, emit, sign } = options;
  const board = findBoard(options.board);
  await guardOutput(output, sign === undefined ? [path] : [path, sign]);
  const key = sign === undefined ? undefined : await readPrivateKey(sign);
  const model = await readModel(path);
  terminal.progress('Generating and compiling');
  const { bundle: unsigned, module } = await buildModel(
    model,
    board,
    options.portable ? 'portable' : 'accelerated',
  );
  const limits = await holdToLimits(unsigned, board, options);
  const bundle = key ? signBundle(unsigned, key) : unsigned;
  if (emit) await emitModule(emit, module);
  await writeBundle(output, bundle);
  const [title, ...sizes] = bundleLines(bundle);
  terminal.result(options, { output, ...bundleFacts(bundle), limits }, [
    `Wrote ${output}: ${title}`,
    ...sizes,
    ...limitLines(limits),
  ]);
}
