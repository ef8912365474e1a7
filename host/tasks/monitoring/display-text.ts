// Text that the terminal and the dashboard share. It also runs in the browser, so it uses no Node
// API.

import type { Reason } from '../../../codegen/plan/usability.ts';
import {
  type AlphaProof,
  type ElectrodeFitness,
  GAP_CAUSES,
  type Gap,
  type Health,
  type Prediction,
} from './events.ts';

/** Between low, medium and high: 3.5 and 6.5 on a scale of 1 to 9, as in nine-state models. */
export const STATE_CUTS = [2.5 / 8, 5.5 / 8];

const QUADRANT_WORDS: Record<string, string> = {
  LVLA: 'low valence, low arousal',
  LVHA: 'low valence, high arousal',
  HVLA: 'high valence, low arousal',
  HVHA: 'high valence, high arousal',
};

/** Formats seconds as 2:05, or 1:02:05. */
export function clock(seconds: number): string {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  const [hours, minutes, rest] = parts.map(Math.floor);
  const padded = (number: number): string => String(number).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(rest)}`;
}

/** The most specific name that the model gives: its label, one of nine states, or a quadrant. */
export function namedState({ values: { label, state, quadrant } }: Prediction): string | undefined {
  return (label ?? state ?? QUADRANT_WORDS[quadrant])?.toString();
}

export function describeGap({ cause, seconds }: Gap): string {
  return `gap of ${seconds.toFixed(1)} s: ${GAP_CAUSES[cause]}`;
}

const REASON_WORDS: Record<Reason, string> = {
  off: 'an electrode is off: put it back',
  flat: 'an electrode is flat: check its lead',
  railed: 'an electrode is railed: check its contact',
  mains: 'most electrodes hum: check the reference and the bias',
  bridged: 'two electrodes are bridged: `eegforge check` names them',
  unrelated: 'the electrodes share no signal: are they on a head?',
  amplitude: 'the signal is far larger or smaller than in training',
  novelty: 'the signal is unlike the training data: run `eegforge check`',
  uncalibrated: 'the wearer has not calibrated: run `eegforge calibrate`',
};

/** What the views show in the place of a state. */
export const NOT_USABLE = 'not usable';

export function describeReasons({ reasons }: Prediction): string[] {
  return reasons.map((reason) => REASON_WORDS[reason]);
}

export function describeNovelty({ novelty, saturated }: Prediction): string | undefined {
  if (novelty <= 1) return undefined;
  return `rare in the training data: novelty ${novelty}, ${saturated} saturated`;
}

/** What is wrong at an electrode, by the module's flags and the front end's. */
export function faultsAt(channel: string, prediction?: Prediction, health?: Health): string[] {
  const flags = Object.entries(prediction?.quality ?? {}).find(([name]) => name === channel)?.[1];
  return [...(health?.leadOff?.includes(channel) ? ['off'] : []), ...(flags ?? [])];
}

/** These leave no signal at all. The others degrade it. */
export const DEAD_FAULTS = ['off', 'railed', 'flat'];

export function toneOf(faults: string[]): 'good' | 'doubtful' | 'bad' {
  if (faults.length === 0) return 'good';
  return faults.some((fault) => DEAD_FAULTS.includes(fault)) ? 'bad' : 'doubtful';
}

/** The heading and the cells of a table of electrodes, without columns that would be empty. */
export function fitnessTable(electrodes: ElectrodeFitness[]): string[][] {
  const rows = electrodes.map(({ name, microvolts, mains, kilohms, faults }) => [
    name,
    microvolts.toFixed(1),
    mains ? `${mains.microvolts.toFixed(1)} at ${mains.hz} Hz` : '',
    kilohms?.toFixed(1) ?? '',
    faults.join(', ') || 'ok',
  ]);
  return [['electrode', 'signal µV', 'hum µV', 'kΩ', 'state'], ...rows].map((row) =>
    row.filter((_, column) => rows.some((cells) => cells[column] !== '')),
  );
}

/** A sentence for each fault. Electrodes that need the same are named together. */
export function adviceOf(electrodes: ElectrodeFitness[]): string[] {
  const named = new Map<string, string[]>();
  for (const { name, faults, advice } of electrodes) {
    faults.forEach((fault, at) => {
      const text = `${fault}. ${advice[at]}`;
      named.set(text, [...(named.get(text) ?? []), name]);
    });
  }
  return [...named].map(([text, names]) => `${names.join(', ')}: ${text}`);
}

export const describeAlpha = ({ shown, reason }: AlphaProof): string =>
  `${shown ? 'This is EEG.' : 'Not shown to be EEG.'} ${reason}`;
