// The stages that run on each block of samples as it arrives.

import type { ConditioningPlan } from '../plan/plan.ts';
import type { ModuleWriter } from '../writer/module-writer.ts';
import { call } from '../writer/text.ts';

/** The sizes of the kernels' states, which docs/internals/kernels.md fixes. */
const BIQUAD_STATE_BYTES = 20;
const QUALITY_STATE_BYTES = 56;

/** In the order in which the kernel `watch` reads them. */
const QUALITY_SETTINGS = [
  ['lookSamples', 'samples in a look, the interval that is judged at a time'],
  ['heldLooks', 'looks for which a fault stays flagged'],
  ['fastBits', 'log2 of the time constant of the fast low-pass filter'],
  ['slowBits', 'log2 of the time constant of the slow low-pass filter'],
  ['tones', 'Goertzel coefficients of the mains frequencies, in Q29'],
  ['mains', 'mains: the largest harmless amplitude'],
  ['flat', 'flat: the largest range'],
  ['rail', 'railed: the lowest level of a flat signal'],
  ['clipRange', 'railed: the smallest range of a clipped signal'],
  ['clipSamples', 'railed: the fewest samples at one extreme'],
  ['movement', 'movement: the largest harmless difference of the two filters'],
] as const;

/** Calls a kernel on the newest block of the first `channels` channels. */
function callOnBlock(kernel: string, channels: string, ...operands: string[]): string {
  return call(kernel, 'newestBlock()', 'BLOCK_SAMPLES', channels, 'BLOCK_STRIDE', ...operands);
}

export function electrodeCount(writer: ModuleWriter, electrodes: number): string {
  return writer.constant('electrode count', electrodes, 'The channels that carry EEG come first.');
}

export function qualityFlags(writer: ModuleWriter, flagsAt: number): string {
  const doc = 'Four bits a channel: flat, railed, mains, movement.';
  return writer.recordField('quality flags', flagsAt, doc);
}

export function emitQualityCheck(writer: ModuleWriter, flagsAt: number): string {
  const { quality } = writer.plan;
  const electrodes = electrodeCount(writer, quality.electrodes);
  const bytes = writer.constant('quality bytes per channel', QUALITY_STATE_BYTES);
  const rows = QUALITY_SETTINGS.map(([key, comment]) => ({
    numbers: [quality[key]].flat(),
    comment,
  }));
  const state = writer.state('quality state', `${electrodes} * ${bytes}`);
  const settings = writer.annotatedArray('quality settings', 'i32', rows);
  return callOnBlock(
    'watch',
    electrodes,
    'ORIGINS',
    state,
    settings,
    qualityFlags(writer, flagsAt),
  );
}

export function emitConditioning(writer: ModuleWriter, stage: ConditioningPlan): string[] {
  const { name } = stage;
  if (stage.kind === 'biquads') {
    const bytes = writer.constant('biquad bytes per channel', BIQUAD_STATE_BYTES);
    return stage.sections.map((section) => {
      const doc = 'b0, b1, b2, -a1 and -a2 in Q29.';
      const coefficients = writer.array(`${name} coefficients`, section, doc);
      const state = writer.state(`${name} state`, `CHANNEL_COUNT * ${bytes}`);
      return callOnBlock('biquadBlock', 'CHANNEL_COUNT', coefficients, state);
    });
  }
  const electrodes = electrodeCount(writer, stage.electrodes);
  switch (stage.kind) {
    case 'average':
      return [callOnBlock('removeMean', electrodes)];
    case 'cancel': {
      const taps = writer.constant(`${name} tap count`, stage.taps);
      const memoryBits = writer.constant(`${name} memory bits`, stage.memoryBits);
      const state = writer.state(
        `${name} state`,
        `(1 + ${electrodes} * ${taps} + (${taps} + 1) / 2) * WORD_BYTES`,
        "The reference's power, each electrode's weights, and the reference's latest samples.",
      );
      return [callOnBlock('cancelReference', electrodes, state, taps, memoryBits)];
    }
    case 'threshold': {
      const spanBits = writer.constant(`${name} span bits`, stage.spanBits);
      const threshold = writer.constant(`${name} threshold`, stage.threshold);
      const state = writer.state(
        `${name} state`,
        `${electrodes} * (1 + (4 << ${spanBits})) * WORD_BYTES`,
        'For each electrode, a position and ring buffers of four spans in all.',
      );
      return [callOnBlock('thresholdWavelet', electrodes, state, spanBits, threshold)];
    }
  }
}
