// Reads the datasets that pack many trials into each file: DEAP, SEED, DREAMER and AMIGOS.

import { basename, dirname, parse } from 'node:path';
import { readHead } from '../arrays/bytes.ts';
import type { StoredMatrix } from '../arrays/numbers.ts';
import { isPickle, readPickledArrays } from '../arrays/pickle/read.ts';
import { identifyFileType } from '../recordings/file-types.ts';
import { isMatFile, readMatFile } from '../formats/matlab/file.ts';
import { InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { looksLikeText } from '../../support/text/decode.ts';
import { emptyDataset, RATING_NAMES } from '../datasets/dataset.ts';
import type { Dataset, RatingScale, ResolvedOptions, Segment } from '../datasets/dataset.ts';
import { cachedForFile } from '../../support/cache.ts';
import type { Layout, DatasetFiles } from './layout.ts';
import type { PackedTrial, PackedFormat, Shapes } from './packed-format.ts';

/** Reads only the arrays' headers. A file that is no MAT-file or pickle has no variables. */
export async function listShapes(path: string): Promise<Shapes> {
  const head = await readHead(path);
  if (!isPickle(head) && !isMatFile(head)) return new Map();
  const variables = isPickle(head)
    ? await readPickledArrays(path)
    : await readMatFile(path, { wanted: () => false });
  return new Map([...variables].map(([name, { shape }]) => [name, shape]));
}

/** Keeps one file of each name. DEAP comes as MAT-files and as pickles, which read faster. */
function withoutCopies(files: string[], reporter: Reporter): string[] {
  const chosen = new Map<string, string>();
  let example = '';
  for (const file of files) {
    const key = parse(file).name.toLowerCase();
    const other = chosen.get(key);
    const [kept, copy] = !other || /\.dat$/i.test(file) ? [file, other] : [other, file];
    chosen.set(key, kept);
    if (copy) example ||= `${copy} is taken to be a copy of ${kept}`;
  }
  if (example)
    reporter.warn(
      `${example}. Of files that differ only in their folder or extension, one is read.`,
    );
  return [...chosen.values()];
}

function faultOfRatings({ targets }: PackedTrial, { min, max }: RatingScale): string | undefined {
  for (const name of RATING_NAMES.filter((rating) => rating in targets)) {
    const rating = targets[name] ?? NaN;
    if (!Number.isFinite(rating)) return `no ${name}`;
    if (rating < min || rating > max) return `${name} of ${rating}, outside ${min} to ${max}`;
  }
  return undefined;
}

export class PackedLayout implements Layout {
  readonly name: string;

  constructor(readonly format: PackedFormat) {
    this.name = format.name;
  }

  async select(files: string[]): Promise<string[]> {
    const named = files.filter((file) => this.format.fileName.test(basename(file)));
    const selected: string[] = [];
    for (const file of named) {
      if (this.format.recognises(await listShapes(file))) selected.push(file);
      else await this.refuseFailedDownload(file);
    }
    // A damaged file must not pass for a dataset with one subject fewer.
    const folders = new Set(selected.map(dirname));
    const odd = named.find((file) => !selected.includes(file) && folders.has(dirname(file)));
    if (odd === undefined) return selected;
    throw new InputError(
      `${odd} lacks the variables of ${this.name}, unlike its neighbours. ` +
        'Copy or download it again, or move it away.',
    );
  }

  async read({ path, recordings }: DatasetFiles, options: ResolvedOptions): Promise<Dataset> {
    const { format } = this;
    const { reporter } = options;
    const dataset = emptyDataset(path, this.name, format.ratingScale);
    this.warnOfUnused(dataset, options);
    const files = withoutCopies(recordings, reporter);
    for (const [done, file] of files.entries()) {
      const list = (): Promise<PackedTrial[]> => {
        if (format.scansSignals) reporter.progress(`Checking ${this.name}`, done, files.length);
        return format.list(file, reporter);
      };
      const trials = await (format.scansSignals ? cachedForFile('survey1', file, list) : list());
      if (trials.length === 0) {
        throw new InputError(`${file} holds no trials of ${this.name}. Copy or download it again.`);
      }
      for (const trial of trials) this.add(dataset, file, trial);
    }
    return dataset;
  }

  /** A failed download leaves an empty file, a web page or an LFS pointer under the right name. */
  private async refuseFailedDownload(file: string): Promise<void> {
    const head = await readHead(file);
    const kind =
      head.length === 0
        ? 'empty'
        : looksLikeText(head) && !isMatFile(head) && identifyFileType(head);
    if (!kind) return;
    throw new InputError(
      `${file} is ${kind}, not a file of ${this.name}. Copy or download it again.`,
    );
  }

  private add(dataset: Dataset, file: string, packed: PackedTrial): void {
    const { subject, session, trial, targets, signal, baseline } = packed;
    const { channels, sampleRate } = this.format;
    const skip = (reason: string): void => void dataset.skipped.push({ subject, trial, reason });
    const origin = `${file} (subject ${subject}, trial ${trial})`;
    const segment = (matrix: StoredMatrix): Segment => {
      const stored = { matrix, channels, sampleRate };
      return { file, stored, subject, ...(session && { session }), trial, origin };
    };

    if ('reason' in signal) return skip(signal.reason);
    const fault = faultOfRatings(packed, dataset.ratingScale);
    if (fault) return skip(fault);
    if (typeof baseline === 'number') {
      if (signal.samples <= baseline * sampleRate) return skip('no signal after its baseline');
      dataset.baselines.push({ ...segment(signal), endSeconds: baseline });
      dataset.trials.push({ ...segment(signal), startSeconds: baseline, ...targets });
      return;
    }
    if (baseline && 'reason' in baseline) return skip(`its baseline has ${baseline.reason}`);
    if (baseline) dataset.baselines.push(segment(baseline));
    dataset.trials.push({ ...segment(signal), ...targets });
  }

  private warnOfUnused({ path, ratingScale: own }: Dataset, options: ResolvedOptions): void {
    const { sampleRate = this.format.sampleRate, ratingScale = own, channelNames, unit } = options;
    const unused = {
      '--rate': sampleRate !== this.format.sampleRate,
      '--rating-scale': ratingScale.min !== own.min || ratingScale.max !== own.max,
      '--channel-names': channelNames,
      '--unit': unit,
    };
    for (const [flag] of Object.entries(unused).filter(([, given]) => given)) {
      options.reporter.warn(
        `${path} is ${this.name}, which fixes that setting, so ${flag} was not used.`,
      );
    }
  }
}
