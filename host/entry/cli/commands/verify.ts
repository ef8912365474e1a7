import { type Board, findBoard } from '../../../device/boards/board.ts';
import { howEmulated, howRunAt } from '../../../device/boards/running-emulators.ts';
import { retarget } from '../../../device/bundles/build.ts';
import { type Bundle, readBundle } from '../../../device/bundles/bundle.ts';

import type { Device } from '../../../device/connection/device.ts';
import { isLog } from '../../../data/logs/read.ts';
import { logVerificationLines } from '../../../tasks/monitoring/log/summary.ts';
import { verifyLog } from '../../../tasks/monitoring/log/verify.ts';
import { EegforgeError, InputError } from '../../../support/errors.ts';
import { writeFileAtomically } from '../../../support/files.ts';
import { errorSuite, junitXml, type TestSuite } from '../../../tasks/verification/junit.ts';
import { checkLimits, type Limits, uncheckedLimit } from '../../../tasks/verification/limits.ts';
import { openTestSignals, type TestSignals } from '../../../tasks/verification/test-signals.ts';
import {
  flashAndVerify,
  requireBoard,
  type Verification,
  verifyBoard,
} from '../../../tasks/verification/verify.ts';
import { datasetOptions, guardOutput } from '../inputs.ts';
import type { DataOptions, PortOptions } from '../options.ts';
import { resolvePort, withDevice, withEmulatedDevice } from '../sessions.ts';
import { verificationLines } from '../summaries.ts';
import { terminal } from '../terminal.ts';
import {
  exitStatusOf,
  type Finding,
  summaryFacts,
  testSuite,
  type Verdict,
  verdictLines,
} from '../verdicts.ts';

interface VerifyOptions extends DataOptions, Omit<PortOptions, 'port'>, Limits {
  board?: string[];
  port?: string[];
  windows?: number;
  junit?: string;
}

interface Job {
  source: string;
  bundle: Bundle;
  testSignals: TestSignals;
  options: VerifyOptions;
}

interface Target {
  name: string;
  check(): Promise<Finding>;
}

function findingOf(facts: Verification, limits: Limits, how?: string): Finding {
  return {
    facts: { ...facts, how },
    lines: verificationLines(facts, how),
    limits: checkLimits(facts, limits),
  };
}

function emulatedTarget({ source, bundle, testSignals, options }: Job, board: Board): Target {
  const check = async (): Promise<Finding> => {
    const own = bundle.board === board.name ? bundle : retarget(bundle, board);
    const use = (device: Device): Promise<Verification> =>
      flashAndVerify(device, own, testSignals, { source, reporter: terminal });
    return findingOf(await withEmulatedDevice(board, use, options), options, howEmulated(board));
  };
  return { name: board.name, check };
}

/** Among several, a board may hold the same model as it was built for that board. */
function portTarget(
  { source, bundle, testSignals, options }: Job,
  port: string,
  isAlone: boolean,
): Target {
  const use = async (device: Device): Promise<Finding> => {
    const { board } = device.info;
    const own = isAlone || board === bundle.board ? bundle : retarget(bundle, findBoard(board));
    const facts = await verifyBoard(device, own, testSignals, { source, reporter: terminal });
    return findingOf(facts, options, await howRunAt(port));
  };
  return { name: port, check: () => withDevice({ ...options, port }, use) };
}

/** The board's answers are in the log, so no board is needed. */
function logTarget(source: string, bundle: Bundle, path: string, options: VerifyOptions): Target {
  const check = async (): Promise<Finding> => {
    const facts = await verifyLog(bundle, source, path, {
      windows: options.windows,
      reporter: terminal,
    });
    return { facts, lines: logVerificationLines(facts), limits: checkLimits(facts, options) };
  };
  return { name: path, check };
}

async function findTargets(
  source: string,
  path: string | undefined,
  options: VerifyOptions,
): Promise<Target[]> {
  const bundle = await readBundle(source);
  const { board: names = [], baud } = options;
  if (path !== undefined && !options.board && !options.port && (await isLog(path))) {
    return [logTarget(source, bundle, path, options)];
  }
  const boards = names.map(findBoard);
  const isAlone = boards.length + (options.port?.length ?? 0) <= 1;
  if (isAlone && boards.length === 1) {
    const [{ name }] = boards;
    requireBoard(bundle, source, name, `, or try it on both with --board ${bundle.board},${name}`);
  }
  const reading = { ...datasetOptions(options), limit: options.windows, reporter: terminal };
  const job = {
    source,
    bundle,
    options,
    testSignals: await openTestSignals(bundle.plan, path, reading),
  };
  const ports = options.port ?? (boards.length > 0 ? [] : [await resolvePort({ baud })]);
  return [
    ...boards.map((board) => emulatedTarget(job, board)),
    ...ports.map((port) => portTarget(job, port, isAlone)),
  ];
}

function failed(error: unknown): { error: EegforgeError } {
  if (error instanceof EegforgeError) return { error };
  throw error;
}

/** One board's trouble does not keep the others from being verified. */
async function judge(targets: Target[]): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const { name, check } of targets) {
    const startedAt = performance.now();
    const outcome = await check().catch(failed);
    verdicts.push({ target: name, seconds: (performance.now() - startedAt) / 1000, ...outcome });
  }
  return verdicts;
}

/** A board that failed might have measured it, so only a whole run can tell. */
function findUnchecked(verdicts: Verdict[], limits: Limits): string | undefined {
  const findings = verdicts.filter((verdict) => 'limits' in verdict);
  if (findings.length < verdicts.length) return undefined;
  return uncheckedLimit(
    findings.flatMap((finding) => finding.limits),
    limits,
  );
}

export async function verify(
  source: string,
  path: string | undefined,
  options: VerifyOptions,
): Promise<void> {
  const { junit } = options;
  await guardOutput(junit, [source, path ?? source]);
  const writeJunit = async (suites: TestSuite[]): Promise<void> => {
    if (junit !== undefined) await writeFileAtomically(junit, junitXml(suites));
  };
  // Whatever ends this run, a CI server must not show an earlier run's file.
  await writeJunit([errorSuite(source, 'runs to its end', 'verify was stopped before its end.')]);
  const verdicts = await findTargets(source, path, options).then(
    judge,
    (error: unknown): Verdict[] => [{ target: source, seconds: 0, ...failed(error) }],
  );
  const unchecked = findUnchecked(verdicts, options);
  await writeJunit([
    ...verdicts.map(testSuite),
    ...(unchecked ? [errorSuite('limits', 'every limit is checked', unchecked)] : []),
  ]);
  if (verdicts.length === 1 && 'error' in verdicts[0]) throw verdicts[0].error;
  const facts = { ...summaryFacts(verdicts), ...(unchecked && { ok: false, error: unchecked }) };
  terminal.result(options, facts, verdicts.flatMap(verdictLines));
  if (unchecked) throw new InputError(unchecked);
  process.exitCode = Math.max(...verdicts.map(exitStatusOf));
}
