// The integer reference: what a plan means, bit for bit. It takes a recording whole, where the
// module takes it block by block, so that the two cannot share a mistake in their bookkeeping.

import type { GroupPlan, Plan } from '../../../codegen/plan/plan.ts';
import { smoother } from '../smoothing.ts';
import { narrow, saturate, type Scaled } from './arithmetic.ts';
import { byTarget, type HeadOutput, runHead } from './heads.ts';
import { faultsByInterval, flagsOfWindow, qualityWords } from './quality.ts';
import { CONDITIONING, DERIVED, MEASURES, SOURCES, stageOf } from './registry.ts';
import { checkSignal, type SignalChecks, signalReasons, UNCALIBRATED } from './usability.ts';

const HISTORY_FRACTION_BITS = 4;

export interface Probe {
  stage: string;
  channel: string;
  digest: number;
}

export interface ReferenceWindow {
  predictions: number[];
  saturated: number;
  novelty: number;
  /** The words of the signal-quality flags. */
  quality: Int32Array;
  /** Present if the plan has `usability`. */
  usability?: SignalChecks & { reasons: number };
  heads: HeadOutput[];
  values: number[];
  /** Empty unless tracing. */
  probes: Probe[];
}

type Observe = (stage: string, signal: Scaled) => void;

/** `counts` holds the samples of each of the plan's channels. */
export function* runReference(
  plan: Plan,
  counts: Int32Array[],
  trace = false,
): Generator<ReferenceWindow> {
  const stages = condition(plan, counts);
  const streamProbes = stages.flatMap(({ name, channels }) =>
    channels.map((samples, channel) => ({
      stage: name,
      channel: plan.channels[channel],
      samples,
      digest: 0,
    })),
  );
  const conditioned = stages[stages.length - 1].channels;
  const faults = stages[0].channels.slice(0, plan.quality.electrodes).map((samples, channel) => {
    const offset = saturate(counts[channel][0], 24) * 2 ** HISTORY_FRACTION_BITS;
    return faultsByInterval(plan.quality, samples, offset);
  });
  const smooth = smoother(plan.targets, plan.smoothingWindows, Math.round);
  const uncalibrated = plan.heads.some(({ relative }) => relative) ? UNCALIBRATED : 0;

  let from = 0;
  for (let end = plan.windowSamples; end <= counts[0].length; from = end, end += plan.hopSamples) {
    const probes: Probe[] = [];
    for (const probe of trace ? streamProbes : []) {
      probe.digest = extendDigest(probe.digest, probe.samples.subarray(from, end));
      probes.push({ stage: probe.stage, channel: probe.channel, digest: probe.digest });
    }
    const histories = conditioned.map((samples) => narrow(historyUpTo(plan, samples, end)));
    const values = plan.groups.flatMap((group) =>
      group.channels.flatMap((index) => {
        const channel = plan.channels[index];
        const observe: Observe = (stage, { samples, exponent }) => {
          if (trace) probes.push({ stage, channel, digest: extendDigest(exponent, samples) });
        };
        return analyse(plan, group, histories[index], observe);
      }),
    );
    for (const stage of plan.derived) values.push(...stageOf(DERIVED, stage)(stage, values));

    const heads = plan.heads.map((head) => runHead(head, plan.targets, values));
    const saturated = heads.reduce((sum, head) => sum + head.saturated, 0);
    const novelty = Math.max(0, ...heads.map((head) => head.novelty));
    const flags = faults.map((byInterval) => flagsOfWindow(plan.quality, byInterval, end));
    const quality = qualityWords(plan, flags);
    let [reasons, usability]: [number, ReferenceWindow['usability']] = [0, undefined];
    if (plan.usability) {
      const windows = flags.map((_, electrode) => withoutLead(plan, histories[electrode]));
      const checks = checkSignal(plan, plan.usability, windows, flags);
      reasons = signalReasons(plan.usability.limits, checks, novelty);
      usability = { ...checks, reasons: reasons | uncalibrated };
    }
    const byHead = heads.map((head) => head.predictions);
    const own = byTarget(plan.heads, byHead);
    const predictions = reasons === 0 ? smooth(own) : own;
    yield { predictions, saturated, novelty, quality, usability, heads, values, probes };
  }
}

/** The whole signal after each conditioning stage. */
function condition(plan: Plan, counts: Int32Array[]): { name: string; channels: Int32Array[] }[] {
  let channels: Int32Array[] = counts.map((samples) =>
    samples.map(
      (sample) => (saturate(sample, 24) - saturate(samples[0], 24)) * 2 ** HISTORY_FRACTION_BITS,
    ),
  );
  const stages = [{ name: 'input', channels }];
  for (const stage of plan.conditioning) {
    channels = stageOf(CONDITIONING, stage)(stage, channels);
    stages.push({ name: stage.name, channels });
  }
  return stages;
}

/**
 * The lead and the window that end at sample `end`, padded with zeros before the stream's start.
 */
function historyUpTo(plan: Plan, conditioned: Int32Array, end: number): Scaled {
  const samples = new Int32Array(plan.leadSamples + plan.windowSamples);
  const known = conditioned.subarray(Math.max(end - samples.length, 0), end);
  samples.set(known, samples.length - known.length);
  return { samples, exponent: plan.countExponent - HISTORY_FRACTION_BITS };
}

function withoutLead({ leadSamples }: Plan, { samples, exponent }: Scaled): Scaled {
  return { samples: samples.subarray(leadSamples), exponent };
}

function analyse(plan: Plan, group: GroupPlan, withLead: Scaled, observe: Observe): number[] {
  const window = withoutLead(plan, withLead);
  observe('window', withLead);
  const values: number[] = [];
  for (const analysis of group.analyses) {
    const source = plan.sources[analysis.source];
    const parts = stageOf(SOURCES, source)(source, { window, withLead })[Symbol.iterator]();
    analysis.parts.forEach((measures, index) => {
      const part = parts.next().value as Scaled;
      if (measures.length > 0)
        observe(analysis.parts.length > 1 ? `${source.name} ${index + 1}` : source.name, part);
      for (const measure of measures.map((at) => plan.measures[at])) {
        values.push(...stageOf(MEASURES, measure)(measure, part));
      }
    });
  }
  return values;
}

/** The digest that a tracing module keeps of a stage's samples: xor, multiply, rotate. */
function extendDigest(digest: number, samples: Int32Array): number {
  for (const sample of samples) {
    const mixed = Math.imul(digest ^ sample, 0x01000193);
    digest = (mixed << 13) | (mixed >>> 19);
  }
  return digest;
}
