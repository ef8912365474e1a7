import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Plan } from '../codegen/plan/plan.ts';
import { recordLayout } from '../codegen/plan/record.ts';
import { expectedRecord } from '../host/device/bundles/output-record.ts';
import { findBoard, settingsOf } from '../host/device/boards/board.ts';
import { startEmulator } from '../host/device/emulation/emulator.ts';
import { buildFirmware } from '../host/device/firmware/build.ts';
import { firmwareImage } from '../host/device/firmware/images.ts';
import type { Settings } from '../host/device/boards/settings.ts';
import { buildPlan } from '../host/device/bundles/build.ts';
import { SegmentReader } from '../host/data/datasets/segments.ts';
import { signedWords } from '../host/support/bytes.ts';
import { connect } from '../host/device/connection/device.ts';
import { FrameDecoder } from '../host/device/protocol/framing.ts';
import { FrameType } from '../host/device/protocol/protocol.ts';
import {
  convert,
  microvoltsPerCount,
  wireSignal,
} from '../host/device/emulation/sources/wiring.ts';
import { Pico, type PicoSetup } from '../host/device/emulation/rp2040/pico.ts';
import type { Experiment } from '../host/learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../host/learning/models/model.ts';
import { readRuns } from '../host/pipeline/extraction/signals.ts';
import type { Signal } from '../host/data/recordings/recording.ts';
import { convertSignal } from './conversion.ts';
import { runReference } from '../host/reference/integer/run.ts';
import { silentReporter } from '../host/support/reporter.ts';
import { OPTIONS, printTable } from './support.ts';

const SECONDS = 300;
const STEP_NANOS = 100e6;

export interface StandaloneRun {
  /** How many windows the integer reference computed. */
  windows: number;
  /** Windows that did not come, or differ in any word of the live prediction. */
  mismatches: number;
  lostFrames: number;
  /** The share of all cycles since power-up in which the core was awake. */
  busyShare: number;
  /** The driver's violations of the ADS1299's rules, and any restarts of the chip. */
  warnings: string[];
}

/**
 * Flashes a model over the serial port, and returns the setup from which that Pico can boot again.
 */
export async function flashPico(
  image: Uint8Array,
  chosen: Settings,
  flashFile: string,
): Promise<PicoSetup> {
  const board = findBoard('pico');
  const firmware = await buildFirmware(board, { settings: chosen });
  const emulator = await startEmulator(board, { firmware, settings: chosen, flashFile });
  try {
    const device = await connect(emulator.port, { timeoutMs: 60_000 });
    await device.flash(image, 'the model').finally(() => device.close());
  } finally {
    await emulator.stop();
  }
  const uf2 = await firmwareImage(board, firmware, 'uf2');
  return { image: uf2, settings: settingsOf(board, chosen), flashFile };
}

function referenceWords(plan: Plan, wired: Signal, gain: number, frames: number): number[][] {
  const counts = wired.microvolts.map((input) =>
    Int32Array.from({ length: frames }, (_, frame) => convert(input, frame, gain)),
  );
  const source = { ...wired, microvoltsPerCount: microvoltsPerCount(gain) };
  const model = { ...plan, microvoltsPerCount: 2 ** plan.countExponent };
  return Array.from(runReference(plan, convertSignal(counts, source, model)), (window) => [
    ...expectedRecord(window).subarray(0, recordLayout(plan).liveWords),
  ]);
}

/** Powers the Pico up with its ADS1299s and no host, and listens for `seconds` of the signal. */
export function runStandalone(
  setup: PicoSetup,
  plan: Plan,
  signal: Signal,
  seconds: number,
  reporter = silentReporter,
): StandaloneRun {
  const wired = wireSignal(signal, setup.settings);
  const frames = seconds * wired.sampleRate;
  const expected = referenceWords(plan, wired, Number(setup.settings.gain), frames);
  const warnings: string[] = [];
  const pico = new Pico({ ...setup, signal: wired }, (warning) => warnings.push(warning));
  const decoder = new FrameDecoder();
  const events: Int32Array[] = [];
  pico.host.onByte = (byte) => {
    for (const frame of decoder.push(Uint8Array.of(byte))) {
      if (frame !== 'damaged' && frame.type === FrameType.eventPrediction)
        events.push(signedWords(frame.payload));
    }
  };
  const isDone = (): boolean =>
    events.length >= expected.length && (pico.ads1299?.chips[0].conversions ?? 0) >= frames;
  // The margin is for the start-up, and for the last window's computing.
  while (!isDone() && pico.nanos / 1e9 < seconds + 10) {
    reporter.progress('Emulating', Math.min(seconds, Math.floor(pico.nanos / 1e9)), seconds);
    pico.runUntil(pico.nanos + STEP_NANOS);
  }
  const differs = (words: number[], window: number): boolean =>
    !isDeepStrictEqual(Int32Array.from(words), events.at(window)?.slice(4));
  const unread = pico.ads1299?.chips.map((chip) => chip.unread) ?? [];
  const { awakeCycles, asleepCycles } = pico.chip;
  return {
    windows: expected.length,
    mismatches: expected.filter(differs).length,
    lostFrames: Math.max(events.at(-1)?.[2] ?? 0, ...unread),
    busyShare: awakeCycles / (awakeCycles + asleepCycles),
    warnings,
  };
}

export async function benchFrontEnd(
  experiment: Experiment,
  title: string,
  seconds = SECONDS,
): Promise<void> {
  const model = await trainModel(experiment, OPTIONS);
  const plan = quantizeModel(model);
  const { bundle } = await buildPlan(plan, model.provenance, findBoard('pico'), 'accelerated');
  const [signal] = await readRuns(
    new SegmentReader(silentReporter),
    experiment.dataset.trials[0],
    plan,
  );
  // The electrodes are wired in reverse, so that the board has to reorder them for the model.
  const electrodes = plan.channels.toReversed();
  const chips = electrodes.length > 8 ? 2 : 1;
  const settings = { frontEnd: 'ads1299', chips, electrodes: electrodes.join() };
  const folder = await mkdtemp(join(tmpdir(), 'eegforge-front-end-'));
  try {
    const setup = await flashPico(bundle.image, settings, join(folder, 'pico.flash'));
    const run = runStandalone(setup, plan, signal, seconds, OPTIONS.reporter);
    run.warnings.forEach((warning) => OPTIONS.reporter.warn(warning));
    if (run.mismatches + run.lostFrames + run.warnings.length > 0) process.exitCode = 1;
    const share = `${(100 * run.busyShare).toFixed(1)}%`;
    printTable(`${plan.recipe} on ${title}: pico and ADS1299 at 250 Hz, run under emulation`, [
      ['seconds', 'channels', 'image bytes', 'windows', 'mismatches', 'frames lost', 'cycles used'],
      [
        seconds,
        electrodes.length,
        bundle.image.length,
        run.windows,
        run.mismatches,
        run.lostFrames,
        share,
      ],
    ]);
  } finally {
    await rm(folder, { recursive: true });
  }
}
