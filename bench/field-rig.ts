// A board and a monitor as a field tester has them, for the benchmark, the tests and the screenshot.

import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { packagePath } from '../codegen/package-root.ts';
import { findBoard } from '../host/device/boards/board.ts';
import { type Emulator, startEmulator } from '../host/device/emulation/emulator.ts';
import { buildModel } from '../host/device/bundles/build.ts';
import type { Bundle } from '../host/device/bundles/bundle.ts';
import type { Dataset } from '../host/data/datasets/dataset.ts';
import { SegmentReader } from '../host/data/datasets/segments.ts';
import { connect } from '../host/device/connection/device.ts';
import { prepareExperiment } from '../host/learning/experiments/experiment.ts';
import { trainModel } from '../host/learning/models/model.ts';
import { parseRecipe } from '../host/learning/recipes/load.ts';
import type { Signal } from '../host/data/recordings/recording.ts';
import { silentReporter } from '../host/support/reporter.ts';

/** Quick to train. Its filters and smoothing have state, which verifying a log has to reproduce. */
export const QUICK_RECIPE = {
  version: 1,
  name: 'band-energies',
  sampleRate: 128,
  windowSeconds: 2,
  hopSeconds: 1,
  preprocessing: [{ step: 'detrend', cutoffHz: 0.5 }],
  bands: { alpha: [8, 16], beta: [16, 32] },
  features: [{ bands: ['alpha', 'beta'], names: ['waveletEnergy'] }],
  model: { kind: 'linear' },
  smoothingWindows: 3,
};

export async function quickBundle(dataset: Dataset, changes: object = {}): Promise<Bundle> {
  const options = { seed: 1, reporter: silentReporter };
  const recipe = parseRecipe({ ...QUICK_RECIPE, ...changes }, QUICK_RECIPE.name);
  const model = await trainModel(await prepareExperiment(recipe, dataset, options), options);
  return (await buildModel(model, findBoard('native'), 'accelerated')).bundle;
}

export async function firstTrial({ trials }: Dataset, { plan }: Bundle): Promise<Signal> {
  const [signal] = await new SegmentReader().readRuns(trials[0], plan.channels, plan.sampleRate);
  return signal;
}

/**
 * A `native` board that can be unplugged, and keeps its flash. Its port is a symlink, as udev's
 * are.
 */
export class PluggedBoard {
  readonly port: string;
  emulator: Emulator | undefined;

  private constructor(
    private readonly folder: string,
    private readonly replay: Signal,
    private readonly replaySpeed: number,
  ) {
    this.port = join(folder, 'port');
  }

  static async start(
    within: string,
    bundle: Bundle,
    replay: Signal,
    speed: number,
  ): Promise<PluggedBoard> {
    const board = new PluggedBoard(await mkdtemp(join(within, 'board-')), replay, speed);
    await board.plug(bundle);
    return board;
  }

  /** Starts the board. A bundle, if given, is flashed before the port appears. */
  async plug(bundle?: Bundle): Promise<void> {
    const { replay, replaySpeed } = this;
    const flashFile = join(this.folder, 'flash');
    this.emulator = await startEmulator(findBoard('native'), { replay, replaySpeed, flashFile });
    if (bundle) {
      const device = await connect(this.emulator.port);
      await device.flash(bundle.image, 'the bundle').finally(() => device.close());
    }
    await symlink(this.emulator.port, this.port);
  }

  /**
   * Removes the symlink first, since the system may reuse the pseudo-terminal that it points to.
   */
  async unplug(): Promise<void> {
    await rm(this.port, { force: true });
    await this.emulator?.stop();
  }
}

/** `eegforge monitor` with its output piped. */
export class MonitorProcess {
  readonly child: ChildProcessWithoutNullStreams;
  readonly rows: string[] = [];
  notes = '';
  /** Its exit status, once all of its output has been read. */
  readonly ended: Promise<number | null>;
  private onOutput = (): void => undefined;

  constructor(operands: string[], nodeOptions: string[] = []) {
    const command = [...nodeOptions, packagePath('dist', 'eegforge.js'), 'monitor', ...operands];
    this.child = spawn(process.execPath, command);
    createInterface(this.child.stdout).on('line', (row) => this.rows.push(row));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.notes += text));
    for (const output of [this.child.stdout, this.child.stderr])
      output.on('data', () => this.onOutput());
    this.ended = once(this.child, 'close').then(([status]) => status);
  }

  /** Waits until `holds` returns true. It is called whenever the monitor prints. */
  until(holds: () => unknown): Promise<void> {
    return new Promise((resolve, reject) => {
      this.onOutput = () => void (holds() && resolve());
      this.onOutput();
      void this.ended.then(() => reject(new Error(`The monitor ended early. ${this.notes}`)));
    });
  }

  moreRows(count: number): Promise<void> {
    const wanted = this.rows.length + count;
    return this.until(() => this.rows.length >= wanted);
  }

  async dashboardUrl(): Promise<string> {
    const find = (): string => /http:\S+\//.exec(this.notes)?.[0] ?? '';
    await this.until(find);
    return find();
  }

  stop(signal: NodeJS.Signals = 'SIGINT'): Promise<number | null> {
    this.child.kill(signal);
    return this.ended;
  }
}
