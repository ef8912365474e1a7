import { readRecording } from '../recordings/read.ts';
import type { Recording, Signal } from '../recordings/recording.ts';
import { eegChannelNames, selectSignal } from '../recordings/signal.ts';
import { silentReporter, type Reporter } from '../support/reporter.ts';
import type { Segment } from './dataset.ts';
import { atOrigin } from './origin.ts';

/** Reads the samples of segments. It holds one recording, so memory does not grow with a dataset. */
export class SegmentReader {
  private last?: { file: string; sampleRate?: number; recording: Promise<Recording> };
  private readonly warned = new Set<string>();

  constructor(private readonly reporter: Reporter = silentReporter) {}

  /** The EEG channels of the segment's recording. */
  channelNames(segment: Segment): Promise<string[]> {
    return atOrigin(segment.origin, async () => eegChannelNames(await this.open(segment)));
  }

  /** The result may share memory with the recording that is held: copy it before changing it. */
  read(segment: Segment, channels: string[], sampleRate: number): Promise<Signal> {
    const { origin, startSeconds, endSeconds } = segment;
    return atOrigin(origin, async () =>
      selectSignal(await this.open(segment), { channels, sampleRate, startSeconds, endSeconds }),
    );
  }

  /** How long the segment lasts. */
  async seconds(segment: Segment): Promise<number> {
    const [name] = await this.channelNames(segment);
    const { channels } = await this.open(segment);
    const [{ sampleRate }] = channels.filter((channel) => channel.name === name);
    return (await this.read(segment, [name], sampleRate)).microvolts[0].length / sampleRate;
  }

  private open({ file, sampleRate }: Segment): Promise<Recording> {
    if (this.last?.file !== file || this.last.sampleRate !== sampleRate) {
      const reporter: Reporter = {
        progress: (...step) => this.reporter.progress(...step),
        warn: (message) => this.warnOnce(message),
      };
      this.last = { file, sampleRate, recording: readRecording(file, { sampleRate, reporter }) };
    }
    return this.last.recording;
  }

  /** A file is read again whenever its rows are not neighbours. */
  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.reporter.warn(message);
    this.warned.add(message);
  }
}
