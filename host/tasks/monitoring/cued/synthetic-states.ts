// How an emulator's synthetic wearer responds to cues.

import type { Cue } from '../../../data/cues/cues.ts';
import { AT_REST, type WearerState } from '../../../data/synthetic/wearer.ts';

/** Valence and arousal. The first is rest, and the others are as far apart as they can be. */
const MOODS = [
  [0, 0],
  [-1, 1],
  [1, -1],
  [1, 1],
  [-1, -1],
];

/** Closed eyes raise alpha. Other groups each get a mood, whatever the order of the session. */
export function syntheticStates(cues: Cue[]): (cue?: Cue) => WearerState {
  const isRestful = (group: string): boolean =>
    /^(?:baseline|rest|eyes (?:open|closed)|)$/.test(group);
  const groups = [...new Set(cues.map(({ group }) => group))].filter((it) => !isRestful(it)).sort();
  return (cue) => {
    if (!cue) return AT_REST;
    const [valence, arousal] = MOODS[(groups.indexOf(cue.group) + 1) % MOODS.length];
    return { eyesClosed: cue.eyesClosed, valence, arousal };
  };
}
