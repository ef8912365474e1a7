// A cued session on made-up signal, read back from its log as a dataset.

import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { USUAL_BASELINE } from '../../../host/data/cues/cues.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { silentReporter } from '../../../host/support/reporter.ts';
import { CuedSession } from '../../../host/tasks/monitoring/cued/session.ts';
import { leastUnits, takeStock } from '../../../host/tasks/monitoring/cued/stock.ts';
import { syntheticStates } from '../../../host/tasks/monitoring/cued/synthetic-states.ts';
import { marker, scratch, signal, written } from './log-events.ts';

const RATE = 16;
const cue = (label, changes) => ({
  label,
  group: label ?? '',
  text: `do ${label}`,
  seconds: 4,
  pause: 2,
  ...changes,
});
const BASELINE = { ...USUAL_BASELINE, seconds: 3, pause: 1 };
const GAP = { type: 'gap', seconds: 5 };

/** Runs a second at a time. `script` has what happens at each second, or a function of the prompt. */
async function sit(trials, script = {}, folder = undefined) {
  const [markers, prompts] = [[], []];
  let [elapsed, isOver] = [0, false];
  const reporter = { ...silentReporter, warn: vi.fn() };
  const session = new CuedSession([BASELINE, ...trials], {
    latest: () => ({ elapsed }),
    mark: (text, at) => markers.push(marker(at.elapsed, text)),
    prompt: (prompt) => prompts.push(prompt),
    askWearer: () => undefined,
    finish: () => (isOver = true),
    reporter,
  });
  for (; !isOver; elapsed++) {
    expect(elapsed).toBeLessThan(200);
    session.take({ type: 'samples' });
    for (const act of [script[elapsed] ?? []].flat()) {
      if (act === GAP) session.take(act);
      else session.answer(typeof act === 'function' ? act(prompts.at(-1)) : act);
    }
  }
  const events = [signal(1, 0, new Int32Array(2 * RATE * elapsed)), ...markers];
  const dataset = await openDataset(await written(events, { sampleRate: RATE, folder }));
  const spans = dataset.trials.map((trial) => [
    trial.label ?? [trial.valence, trial.arousal],
    trial.startSeconds,
    trial.endSeconds,
  ]);
  return { dataset, spans, prompts, reporter };
}

test('the baseline and each trial get their seconds, and a tone ends closed eyes', async () => {
  const { dataset, spans, prompts } = await sit([cue('shut', { eyesClosed: true }), cue('open')], {
    7: ['k', '5', 'the door slammed', 'end'],
  });
  expect(dataset.baselines).toMatchObject([{ startSeconds: 1, endSeconds: 4 }]);
  expect(spans).toEqual([
    ['shut', 6, 10],
    ['open', 12, 16],
  ]);
  expect(prompts.filter(({ tone }) => tone).map(({ elapsed }) => elapsed)).toEqual([0, 10]);
});

test.each([
  [
    'redone within it',
    { 8: 'r' },
    [
      ['aa', 10, 14],
      ['bb', 16, 20],
    ],
  ],
  [
    'redone in the pause after it',
    { 11: 'redo' },
    [
      ['aa', 13, 17],
      ['bb', 19, 23],
    ],
  ],
  [
    'redone after a long gap',
    { 8: GAP },
    [
      ['aa', 10, 14],
      ['bb', 16, 20],
    ],
  ],
  ['dropped within it, and only once', { 8: ['d', 'd'] }, [['bb', 10, 14]]],
  ['dropped at the very end', { 17: 'drop' }, [['aa', 6, 10]]],
])('a trial can be %s', async (_, script, expected) => {
  const { spans, dataset } = await sit([cue('aa'), cue('bb')], script);
  expect(spans).toEqual(expected);
  expect([dataset.baselines.length, dataset.skipped.map(({ reason }) => reason)]).toEqual([
    1,
    ['dropped'],
  ]);
});

test('ratings go to the trial before them, and can be undone', async () => {
  const { spans } = await sit([cue(), cue(), cue()], {
    11: ['2', 'undo', '7', '0', '4'],
    12: ['undo', '8', '3'],
    // The second is dropped before it is rated, which must leave the first alone.
    19: ['1', 'd'],
    26: ['9', '9'],
  });
  expect(spans).toEqual([
    [[8, 3], 6, 10],
    [[9, 9], 21, 25],
  ]);
});

test('a stimulus is marked from when the page shows it, and left out if it cannot', async () => {
  const clip = (path) => cue(undefined, { seconds: undefined, stimulus: { path, kind: 'clip' } });
  const report =
    (what) =>
    ({ number }) =>
      `${what} ${number}`;
  const { spans, reporter } = await sit([clip('good.mp4'), clip('bad.mp4')], {
    7: 'shown 1',
    9: report('shown'),
    20: [report('ended'), '6', '2'],
    23: report('failed'),
  });
  expect(spans).toEqual([[[6, 2], 9, 20]]);
  expect(reporter.warn).toHaveBeenCalledWith(expect.stringMatching(/cannot show bad.mp4/));
});

test('the synthetic wearer has a state for each label, whatever their order', () => {
  const cues = [
    cue('rest'),
    cue('arithmetic'),
    cue('music'),
    cue('eyes closed', { eyesClosed: true }),
  ];
  const [states, again] = [cues, cues.toReversed()].map((order) =>
    cues.map(syntheticStates(order)),
  );
  expect(new Set(states.map((state) => JSON.stringify(state))).size).toBe(4);
  expect(again).toEqual(states);
});

test('the stock says what a verdict lacks, until it lacks nothing', async () => {
  expect([leastUnits('trial', 2), leastUnits('session', 2)]).toEqual([6, 5]);
  const folder = join(mkdtempSync(join(scratch, 'stock-')), 'ana');
  const after = async (rounds) => {
    const trials = Array(rounds)
      .fill([cue('aa'), cue('bb')])
      .flat();
    return takeStock((await sit(trials, {}, folder)).dataset, 'Ana');
  };
  expect(await after(3)).toMatchObject({
    sessions: [{ session: 'log-001', baselineSeconds: 3, trials: 6, classes: { aa: 3, bb: 3 } }],
    needs: [expect.stringMatching(/^Another session.* 5 sessions/)],
    verdict: undefined,
  });
  expect((await after(2)).needs).toEqual([expect.stringMatching(/3 of aa \(log-002 has 2\)/)]);
  expect(await after(3)).toMatchObject({
    needs: [],
    verdict: { train: join(folder, 'log-002.jsonl'), test: join(folder, 'log-003.jsonl') },
  });
});
