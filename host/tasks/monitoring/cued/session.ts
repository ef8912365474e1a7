// Leads a wearer through cues, and marks the signal to match. Its clock is the signal's own, so every
// trial has its full length however fast the samples come.

import { basename } from 'node:path';
import type { Cue, Stimulus } from '../../../data/cues/cues.ts';
import { DEFAULT_SCALE } from '../../../data/datasets/dataset.ts';
import { mendingWord, noteOf } from '../../../data/logs/markers.ts';
import type { WearerState } from '../../../data/synthetic/wearer.ts';
import type { Reporter } from '../../../support/reporter.ts';
import type { BoardEvent, Moment, Prompt } from '../events.ts';
import { syntheticStates } from './synthetic-states.ts';

/** What a session acts on. */
export interface Stage {
  /** The end of the signal so far. */
  latest(): Moment;
  mark(text: string, at: Moment): void;
  prompt(prompt: Prompt): void;
  askWearer(state: WearerState): void;
  finish(): void;
  reporter: Reporter;
}

const SCALES: { name: string; text: string; anchors: [string, string] }[] = [
  { name: 'valence', text: 'How pleasant did you feel?', anchors: ['unpleasant', 'pleasant'] },
  { name: 'arousal', text: 'How excited did you feel?', anchors: ['calm', 'excited'] },
];
/** Time to mend the last trial, and for the last marker to reach the signal file. */
const CLOSING_SECONDS = 3;
/** A trial with a longer gap is done again. A shorter one would not be worth the wearer's time. */
const LONGEST_GAP_SECONDS = 1;
const SHORTCUTS: Record<string, string> = { r: 'redo', d: 'drop' };

export class CuedSession {
  /** Each once. A prompt names one by its place here. */
  readonly stimuli: Stimulus[];
  private readonly stateOf: (cue?: Cue) => WearerState;
  private shown: Prompt | undefined;
  /** The place in `cues` of the one in hand, or of the next. */
  private place = 0;
  private startedAt: Moment | undefined;
  private ratings: number[] = [];
  /** The trial before this pause, for as long as it can still be dropped or redone. */
  private finished: { place: number; startedAt: Moment } | undefined;
  /** What `undo` would take back, if the latest marker is the wearer's own. */
  private undoable: 'note' | 'ratings' | undefined;

  /** `cues` are in their order, with the baseline first if there is one. */
  constructor(
    private readonly cues: Cue[],
    private readonly stage: Stage,
    private readonly waitsForStart = false,
  ) {
    this.stimuli = [...new Set(cues.flatMap(({ stimulus }) => stimulus ?? []))];
    this.stateOf = syntheticStates(cues);
  }

  take(event: BoardEvent): void {
    const { shown } = this;
    const isUnderWay = shown?.phase === 'trial';
    if (event.type === 'gap' && isUnderWay && event.seconds > LONGEST_GAP_SECONDS) {
      this.stage.reporter.warn(`The signal broke off in ${shown.progress}, so that is done again.`);
      this.mend('redo');
    }
    if (event.type !== 'samples') return;
    if (!shown) return this.waitsForStart ? this.show('waiting', this.welcome()) : this.start();
    if (this.stage.latest().elapsed < shown.elapsed + (shown.seconds ?? Infinity)) return;
    if (shown.phase === 'closing') this.stage.finish();
    else if (isUnderWay) this.endTrial();
    else if (this.cue.stimulus) this.show('loading', this.cue.text);
    else this.beginTrial();
  }

  /** A key, a typed line, or a page's message. One that has no meaning here labels nothing. */
  answer(typed: string): void {
    const text = typed.trim();
    const phase = this.shown?.phase;
    const word = mendingWord(SHORTCUTS[text] ?? text);
    const [, report, number] = /^(shown|ended|failed) (\d+)$/.exec(text) ?? [];
    if (report) {
      if (Number(number) === this.shown?.number) this.takeReport(report);
    } else if (word === 'undo') this.undo();
    else if (word) this.mend(word);
    else if (text === '' || text === 'start') {
      if (phase === 'waiting') this.start();
    } else if (/^\d$/.test(text)) {
      if (phase === 'rating') this.rate(Number(text));
    } else if ([...text].length > 1) this.mark(noteOf(text), undefined, 'note');
  }

  private get cue(): Cue {
    return this.cues[this.place];
  }

  private get closesEyes(): boolean {
    return this.cues.some(({ eyesClosed }) => eyesClosed);
  }

  private welcome(): string {
    const sound = this.closesEyes ? ' Turn the sound on: a tone says when to open your eyes.' : '';
    return `Sit comfortably, and start when you are ready.${sound}`;
  }

  /** The first tone shows that the sound works, before the wearer depends on it. */
  private start(): void {
    this.pause(this.closesEyes);
  }

  private show(phase: Prompt['phase'], text: string, more: Partial<Prompt> = {}): void {
    const { cues, place, stage } = this;
    const cue = cues.at(place);
    const before = Number(cues[0].label?.toLowerCase() === 'baseline');
    const trial = `trial ${place + 1 - before} of ${cues.length - before}`;
    const stimulus = cue?.stimulus && {
      index: this.stimuli.indexOf(cue.stimulus),
      kind: cue.stimulus.kind,
    };
    this.shown = {
      type: 'prompt',
      ...stage.latest(),
      ...{ number: (this.shown?.number ?? 0) + 1, phase, text, stimulus, tone: false },
      progress: place < before ? 'the baseline' : cue ? trial : 'the end',
      ...more,
    };
    stage.askWearer(this.stateOf(phase === 'waiting' || phase === 'rating' ? undefined : cue));
    stage.prompt(this.shown);
  }

  private mark(text: string, at = this.stage.latest(), undoable?: typeof this.undoable): void {
    this.stage.mark(text, at);
    this.undoable = undoable;
  }

  private pause(tone: boolean): void {
    if (this.place < this.cues.length)
      this.show('pause', this.cue.text, { seconds: this.cue.pause, tone });
    else this.show('closing', 'That was all. Thank you.', { seconds: CLOSING_SECONDS, tone });
  }

  private beginTrial(): void {
    const { label, text, seconds, stimulus } = this.cue;
    [this.startedAt, this.finished] = [this.stage.latest(), undefined];
    if (stimulus) this.mark(noteOf(basename(stimulus.path)));
    if (label !== undefined) this.mark(label);
    this.show('trial', text, { seconds });
  }

  private endTrial(): void {
    const { label, eyesClosed } = this.cue;
    this.mark('end');
    this.ratings = [];
    if (label === undefined) this.ask(eyesClosed);
    else this.next(eyesClosed);
  }

  private next(tone: boolean): void {
    this.finished = { place: this.place++, startedAt: this.startedAt as Moment };
    this.pause(tone);
  }

  private ask(tone = false): void {
    const { text, anchors } = SCALES[this.ratings.length];
    this.show('rating', text, { anchors, tone });
  }

  private rate(rating: number): void {
    if (rating < DEFAULT_SCALE.min) return;
    if (this.ratings.push(rating) < SCALES.length) return this.ask();
    // Dated back, since a marker labels the signal that follows it.
    const text = SCALES.map(({ name }, at) => `${name}=${this.ratings[at]}`).join(' ');
    this.mark(text, this.startedAt, 'ratings');
    this.next(false);
  }

  private takeReport(report: string): void {
    const { phase, seconds } = this.shown as Prompt;
    if (report === 'shown' && phase === 'loading') this.beginTrial();
    if (report === 'ended' && phase === 'trial' && seconds === undefined) this.endTrial();
    if (report !== 'failed' || (phase !== 'loading' && phase !== 'trial')) return;
    this.stage.reporter.warn(
      `The browser cannot show ${this.cue.stimulus?.path}, so it is left out.`,
    );
    this.finished = undefined;
    this.mend('drop');
  }

  private undo(): void {
    const { undoable, finished } = this;
    if (this.shown?.phase === 'rating' && this.ratings.length > 0) {
      this.ratings.pop();
      return this.ask();
    }
    if (undoable === 'note') return this.mark('undo');
    if (undoable !== 'ratings' || !finished) return;
    this.mark('undo');
    [this.place, this.startedAt, this.finished] = [finished.place, finished.startedAt, undefined];
    this.ratings = [];
    this.ask();
  }

  /** Acts on the trial in hand or, in a pause, on the one before it. */
  private mend(word: 'drop' | 'redo'): void {
    const { finished, stage } = this;
    const phase = this.shown?.phase;
    const isInHand = phase === 'trial' || phase === 'rating' || (phase === 'loading' && !finished);
    if (!isInHand && !finished)
      return stage.reporter.note?.(`There is no trial to ${word} just now.`);
    const place = finished?.place ?? this.place;
    // A trial that is to be rated has no marker until then, and `drop` would hit the one before it.
    const isMarked = finished ?? (phase === 'trial' && this.cue.label !== undefined);
    if (phase === 'trial') this.mark('end');
    if (isMarked) this.mark('drop');
    const wereEyesClosed = phase !== 'rating' && this.cues.at(this.place)?.eyesClosed;
    [this.place, this.finished] = [word === 'redo' ? place : place + 1, undefined];
    this.pause(wereEyesClosed ?? false);
  }
}
