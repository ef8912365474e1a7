// Verifies a monitor's log offline: the integer reference runs on the logged samples, and must give
// every word that the board sent.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { type Bundle, modelBytes } from '../../device/bundles/bundle.ts';
import { describeModel, type Description } from '../../device/bundles/description.ts';
import { crc32 } from '../../support/crc32.ts';
import { type ReferenceWindow, runReference } from '../../reference/integer/run.ts';
import { InputError } from '../../support/errors.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import { listed } from '../../support/text/hints.ts';
import type { Comparison } from './compare.ts';
import {
  type Difference,
  differences,
  expectedRecord,
} from '../../device/bundles/output-record.ts';
import { applyWearerProfile } from '../../learning/calibration/wearer-profile.ts';
import { decodeWearerProfile } from '../../device/wearer/wearer-profile.ts';
import { interpretPrediction } from '../monitoring/interpret.ts';
import type { Line } from '../../data/logs/format.ts';
import {
  findLogs,
  type Log,
  readLog,
  requireDistinct,
  type Stretch,
} from '../../data/logs/read.ts';
import { loggedSeconds, openSignal } from '../../data/logs/signal.ts';

export interface LogVerification extends Comparison {
  board: string;
  /** Absent where the board may have been hardware. */
  how?: string;
  featureCount: number;
  modelBytes: number;
  /** Predictions that were logged without all the samples that they depend on. */
  unproven: number;
  /** Predictions that never reached the host. */
  lost: number;
  gaps: number;
  logs: string[];
  /** Logs of other models in the same folder, which were left out. */
  otherLogs: string[];
}

const hex = (crc: number): string => crc.toString(16).padStart(8, '0');

function planOf(bundle: Bundle, model: Description, { board, path }: Stretch): Plan {
  const stored = board?.profile === undefined ? undefined : Buffer.from(board.profile, 'base64');
  try {
    return applyWearerProfile(bundle.plan, decodeWearerProfile(stored, model, path).heads);
  } catch {
    throw new InputError(
      `The wearer's profile that was logged with ${path} cannot be read. Update eegforge, or copy the log again.`,
    );
  }
}

/** Compares the board's words and, if those match, the readable values logged beside them. */
function differencesIn(
  plan: Plan,
  model: Description,
  expected: ReferenceWindow,
  logged: Line<'prediction'>,
): Difference[] {
  const record = expectedRecord(expected);
  const { liveWords } = recordLayout(plan);
  for (let at = 0; at < liveWords; at++) record[at] = logged.words.at(at) ?? ~record[at];
  const found = [...differences(plan, expected, record)];
  if (found.length > 0) return found;
  const { values } = interpretPrediction(model, plan.channels, record);
  return plan.targets.flatMap((target) => {
    const [board, reference] = [logged.values, values].map(({ [target.name]: value }) =>
      target.kind === 'class' ? target.labels.indexOf(String(value)) : Number(value),
    );
    return board === reference ? [] : [{ stage: 'log', name: target.name, board, reference }];
  });
}

async function countsOf(
  plan: Plan,
  log: Log,
  stretch: Stretch,
  reporter: Reporter,
): Promise<Int32Array[]> {
  const { path } = stretch;
  const signal = await openSignal(path, reporter);
  const frames = plan.sampleRate * loggedSeconds(log, stretch, signal.seconds, reporter);
  // The log's times are rounded, so allow one hop more than they say.
  const counts = signal.counts().map((samples) => samples.subarray(0, frames + plan.hopSamples));
  if (counts.length === plan.channels.length && counts.every((c) => c.length === counts[0].length))
    return counts;
  throw new InputError(
    `${path} does not hold the model's ${plan.channels.length} channels at one rate. Copy the log again.`,
  );
}

async function logsOf(bundle: Bundle, source: string, path: string): Promise<[Log[], Log[]]> {
  const [own, others]: Log[][] = [[], []];
  const imageCrc = crc32(bundle.image);
  for (const file of await findLogs(path)) {
    const log = await readLog(file);
    // What `record` made has no model, and nothing to prove.
    if (log.boards.length === 0 && log.stretches.length > 0) continue;
    (log.boards.every((board) => board.imageCrc === imageCrc) ? own : others).push(log);
  }
  if (own.length > 0) return [own, others];
  if (others.length === 0)
    throw new InputError(
      `${path} holds no log of predictions. Record one with \`eegforge monitor --record\`.`,
    );
  const models = others.flatMap(({ boards }) =>
    boards.map((ran) => `${ran.recipe} on ${ran.board}, image ${hex(ran.imageCrc)}`),
  );
  throw new InputError(
    `${path} was recorded with another model (${listed([...new Set(models)], 3)}) than ${source} ` +
      `(${bundle.plan.recipe} on ${bundle.board}, image ${hex(imageCrc)}). Give the bundle that was on the board.`,
  );
}

/** Verifies up to `windows` windows of a log or a folder of logs. `source` names the bundle. */
export async function verifyLog(
  bundle: Bundle,
  source: string,
  path: string,
  { windows: limit = Infinity, reporter = silentReporter } = {},
): Promise<LogVerification> {
  const [logs, others] = await logsOf(bundle, source, path);
  requireDistinct(logs);
  const model = describeModel(bundle.plan, bundle.provenance);
  const all = logs.flatMap(({ predictions }) => predictions);
  const comparison: Comparison = { windows: 0, mismatches: 0 };

  async function prove(log: Log, stretch: Stretch): Promise<void> {
    const predictions = log.predictions.filter(({ place }) => place?.stretch === stretch.stretch);
    if (!stretch.fromReset || predictions.length === 0 || comparison.windows >= limit) return;
    const plan = planOf(bundle, model, stretch);
    const reference = runReference(plan, await countsOf(plan, log, stretch, reporter));
    let frame = plan.windowSamples - plan.hopSamples;
    let expected: ReferenceWindow | undefined;
    for (const logged of predictions) {
      const end = logged.place?.frame ?? 0;
      for (; frame < end; frame += plan.hopSamples)
        if (!(expected = reference.next().value)) return;
      if (comparison.windows === limit) return;
      if (!expected || frame !== end) continue;
      const found = differencesIn(plan, model, expected, logged);
      comparison.mismatches += found.length;
      const place = { recording: stretch.file, window: logged.window };
      if (found.length > 0) comparison.firstMismatch ??= { ...place, ...found[0] };
      reporter.progress('Verifying', ++comparison.windows, Math.min(limit, all.length));
    }
  }

  for (const log of logs) for (const stretch of log.stretches) await prove(log, stretch);
  if (comparison.windows === 0) {
    throw new InputError(
      `${path} holds no prediction together with its samples, so there is nothing to prove. ` +
        `Record at least ${model.windowSeconds} s without a gap.`,
    );
  }
  return {
    board: bundle.board,
    how: logs.find(({ how }) => how)?.how,
    ...comparison,
    unproven: all.length - comparison.windows,
    lost: all.reduce((sum, { lost }) => sum + lost, 0),
    gaps: logs.reduce((sum, { gaps }) => sum + gaps.length, 0),
    featureCount: bundle.plan.features.length,
    modelBytes: modelBytes(bundle),
    logs: logs.map((log) => log.path),
    otherLogs: others.map((log) => log.path),
  };
}
