// Writes a log: a line of JSON for each event, and a BDF+ file for each gapless run of samples.

import { accessSync, constants, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { systemErrorCode } from '../../../support/errors.ts';
import { fileError } from '../../../support/files.ts';
import { TOOL_VERSION } from '../../../support/version.ts';
import type { BoardEvent, Gap, Health, Samples, Source } from '../events.ts';
import { describeGap } from '../display-text.ts';
import { noteOf } from '../../../data/logs/markers.ts';
import { BdfWriter } from './bdf-writer.ts';
import { LOG_FORMAT, LOG_VERSIONS, PRIVATE_FOLDER } from '../../../data/logs/format.ts';
import { GrowingFile } from './growing-file.ts';

/** For the log's first line. docs/reference/logs.md explains each key. */
interface About {
  subject?: string;
  how?: string;
  synthetic?: boolean;
  cues?: string;
  seed?: number;
}

const numbered = (number: number): string => String(number).padStart(3, '0');

/** Takes the next unused log number. Exclusive creation stops two monitors from sharing one. */
function claim(folder: string): { stem: string; lines: GrowingFile } {
  const taken = readdirSync(folder).map((name) =>
    Number(/^\.?log-(\d{1,9})/i.exec(name)?.[1] ?? 0),
  );
  for (let number = taken.reduce((a, b) => Math.max(a, b), 0) + 1; ; number++) {
    const stem = join(folder, `log-${numbered(number)}`);
    try {
      return { stem, lines: new GrowingFile(`${stem}.jsonl`) };
    } catch (error) {
      if (systemErrorCode((error as Error).cause) !== 'EEXIST') throw error;
    }
  }
}

export class LogWriter {
  private log: ReturnType<typeof claim> | undefined;
  private identity: Source | undefined;
  private signal: { writer: BdfWriter; path: string; first: Samples } | undefined;
  private health = '';
  private gap: Gap | undefined;
  /** Events held back until the first samples, so that a board with no signal leaves no log. */
  private readonly early: BoardEvent[] = [];

  /** Checks now that the folder is writable, before anyone sits through a recording. */
  constructor(
    private readonly folder: string,
    private readonly about: About = {},
  ) {
    try {
      mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
      accessSync(folder, constants.R_OK | constants.W_OK);
    } catch (error) {
      throw fileError('write', folder, error);
    }
  }

  /** Undefined until the first samples. */
  get path(): string | undefined {
    return this.log && `${this.log.stem}.jsonl`;
  }

  async write(event: BoardEvent): Promise<void> {
    if (event.type === 'connected') this.identity = event;
    if (event.type === 'samples') return this.writeSamples(event);
    if (event.type === 'health' && !this.hasChanged(event)) return;
    if (event.type === 'marker' && this.signal) {
      const { writer, first } = this.signal;
      if (event.elapsed >= first.elapsed) writer.mark(event.elapsed - first.elapsed, event.text);
    }
    if (event.type === 'gap') this.gap = event;
    if (this.log) this.writeLine(event);
    else this.early.push(event);
  }

  async close(): Promise<void> {
    try {
      await this.signal?.writer.close();
    } finally {
      await this.log?.lines.close();
    }
  }

  private hasChanged(health: Health): boolean {
    const before = this.health;
    this.health = JSON.stringify({ ...health, time: undefined, elapsed: undefined });
    return this.health !== before;
  }

  private begin(time: string): ReturnType<typeof claim> {
    this.log = claim(this.folder);
    const version = LOG_VERSIONS['recipe' in Object(this.identity) ? 'withModel' : 'signalOnly'];
    const header = { format: LOG_FORMAT, version, toolVersion: TOOL_VERSION, time, mendable: true };
    for (const line of [{ ...header, ...this.about }, ...this.early.splice(0)])
      this.writeLine(line);
    return this.log;
  }

  private async writeSamples(samples: Samples): Promise<void> {
    const { stem } = this.log ?? this.begin(samples.time);
    if (this.signal?.first.stretch !== samples.stretch) {
      const earlier = this.signal;
      const path = `${stem}-${numbered(samples.stretch)}.bdf`;
      const writer = new BdfWriter(path, this.identity as Source, new Date(samples.time));
      this.signal = { writer, path, first: samples };
      if (this.gap) writer.mark(0, noteOf(describeGap(this.gap)));
      await earlier?.writer.close();
    }
    const { writer, path, first } = this.signal;
    const existed = writer.records > 0;
    writer.add(samples.counts);
    if (existed || writer.records === 0) return;
    const { time, elapsed, stretch, fromReset } = first;
    this.writeLine({ type: 'stretch', time, elapsed, stretch, file: basename(path), fromReset });
  }

  private writeLine(line: object): void {
    this.log?.lines.append(Buffer.from(`${JSON.stringify(line)}\n`));
  }
}
