// The features of a segment's windows, computed once for each content and pipeline.

import { createHash } from 'node:crypto';
import type { Segment } from '../datasets/dataset.ts';
import { SegmentReader } from '../datasets/segments.ts';
import type { Recipe } from '../recipes/recipe.ts';
import type { Run } from '../recordings/recording.ts';
import { runFloat } from '../reference/float/run.ts';
import type { Reporter } from '../support/reporter.ts';
import { listed } from '../text/hints.ts';
import { chooseChannels } from './channels.ts';
import { designPipeline } from './design.ts';
import { toCounts } from './encoding.ts';
import { type Extractor, makeExtractor } from './extractor.ts';
import type { FeatureCache } from './feature-cache.ts';
import type { Pipeline } from './pipeline.ts';
import { readRuns } from './signals.ts';

export interface Windows<Row> {
  /** One for each window. */
  rows: Row[];
  /** When each starts, on the recording's clock. */
  starts: number[];
  /** The place of each in its run. A gap starts them from 0 again. */
  places: number[];
  /** Of the samples as a board would get them. */
  signalHash: string;
  /** What reading the segment warned of, so that a cached one warns again. */
  warnings: string[];
}

export interface SourceOptions {
  channels?: string[];
  cache?: FeatureCache;
  reporter: Reporter;
}

/** Stands for the file's path in a stored warning, since the same content may lie elsewhere. */
const PATH_MARK = '\0';

export class FeatureSource {
  private extractor?: Promise<Extractor>;
  private last?: { segment: Segment; runs: Run[] };

  private constructor(
    readonly pipeline: Pipeline,
    private readonly recipe: Recipe,
    private readonly reader: SegmentReader,
    private readonly log: Reporter & { warnings: string[] },
    private readonly options: SourceOptions,
  ) {}

  /** Unless they are named, the channels are those of the `first` segment. */
  static async open(
    recipe: Recipe,
    first: Segment,
    options: SourceOptions,
  ): Promise<FeatureSource> {
    const warnings: string[] = [];
    const log: FeatureSource['log'] = {
      warnings,
      progress: (...step) => options.reporter.progress(...step),
      warn(message) {
        if (!warnings.includes(message)) warnings.push(message);
        options.reporter.warn(message);
      },
    };
    const reader = new SegmentReader(log);
    const channels = chooseChannels(recipe, await reader.channelNames(first), options.channels);
    return new FeatureSource(designPipeline(recipe, channels), recipe, reader, log, options);
  }

  /** Encoded, as the module computes them. */
  fixed(segment: Segment, asRest = false): Promise<Windows<Int32Array>> {
    const { plan } = this.pipeline;
    return this.windows('fixed', segment, asRest, async (microvolts) => {
      this.extractor ??= makeExtractor(plan);
      const windows = (await this.extractor)(toCounts(plan, microvolts));
      const lost = [...new Set(windows.flatMap((window) => window.lost))];
      if (lost.length > 0) {
        const harm = asRest
          ? 'spoils a calibration, and a board would refuse it'
          : 'spoils their features';
        this.log.warn(
          `In windows of ${segment.file}, ${listed(lost)}, which ${harm}. Leave out that stretch, or choose other --channels.`,
        );
      }
      return windows.map(({ features }) => features);
    });
  }

  /** In physical units, from the float reference. */
  float(segment: Segment, asRest = false): Promise<Windows<Float64Array>> {
    return this.windows('float', segment, asRest, (microvolts) => [
      ...runFloat(this.pipeline, microvolts),
    ]);
  }

  private async windows<Row>(
    kind: string,
    segment: Segment,
    asRest: boolean,
    compute: (microvolts: Float64Array[]) => Row[] | Promise<Row[]>,
  ): Promise<Windows<Row>> {
    const { cache, reporter } = this.options;
    const { plan } = this.pipeline;
    const { sampleRate, windowSeconds, hopSeconds, preprocessing, bands, bandFilter } = this.recipe;
    const key = cache && [
      [kind, asRest, await this.reader.fingerprint(segment)],
      [sampleRate, windowSeconds, hopSeconds, preprocessing, bands, bandFilter],
      [plan.channels, plan.quality, plan.sources, plan.measures, plan.values, plan.features],
    ];
    const stored = await cache?.read<Windows<Row>>(key);
    for (const warning of stored?.warnings ?? [])
      reporter.warn(warning.replaceAll(PATH_MARK, segment.file));
    if (stored) return stored;

    if (this.last?.segment !== segment) {
      this.last = { segment, runs: await readRuns(this.reader, segment, plan, asRest) };
    }
    const hash = createHash('sha256');
    const found: Pick<Windows<Row>, 'rows' | 'starts' | 'places'> = {
      rows: [],
      starts: [],
      places: [],
    };
    for (const { startSeconds, microvolts } of this.last.runs) {
      for (const samples of toCounts(plan, microvolts)) hash.update(samples);
      for (const [place, row] of (await compute(microvolts)).entries()) {
        found.rows.push(row);
        found.starts.push(startSeconds + (place * plan.hopSamples) / sampleRate);
        found.places.push(place);
      }
    }
    const warnings = this.log.warnings
      .filter((warning) => warning.includes(segment.file))
      .map((warning) => warning.replaceAll(segment.file, PATH_MARK));
    const windows = { ...found, signalHash: hash.digest('hex'), warnings };
    await cache?.write(key, windows);
    return windows;
  }
}
