import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { loadCues } from '../../host/data/cues/load.ts';
import { balancedOrder, driftOf } from '../../host/data/cues/order.ts';
import { Random } from '../../host/support/random.ts';
import { silentReporter } from '../../host/support/reporter.ts';
import { scratchFolder } from '../helpers/scratch.ts';

const folder = scratchFolder();
const path = join(folder, 'cues.csv');
mkdirSync(join(folder, 'media', 'calm'), { recursive: true });
for (const name of ['a.png', 'b.svg', 'calm/c.WAV'])
  writeFileSync(join(folder, 'media', name), 'x');
writeFileSync(join(folder, 'empty.png'), '');

const load = (name, options) =>
  loadCues(name, { random: new Random(1), reporter: silentReporter, ...options });
const loadText = (text) => (writeFileSync(path, text), load(path));

const CLEAN = [
  '# eegforge cues, version 1',
  'label,text,seconds,repeat,eyes',
  'baseline,Relax,20,,',
  'calm,Atme ruhig – tief,7.5,2,closed',
  'busy,"Add 7, and again",,2,',
].join('\n');

test('a file gives its baseline and trials, however it was saved', async () => {
  const clean = await loadText(CLEAN);
  expect(clean.baseline).toMatchObject({ text: 'Relax', seconds: 20 });
  expect(clean.trials.map((cue) => [cue.label, cue.seconds, cue.eyesClosed])).toEqual([
    ...Array(2).fill(['calm', 7.5, true]),
    ...Array(2).fill(['busy', 10, false]),
  ]);
  const german = CLEAN.replace(/,(?! )/g, ';')
    .replace('7.5', '7,5')
    .replaceAll('\n', '\r\n');
  for (const saved of [`\ufeff${german}`, Buffer.from(`\ufeff${CLEAN}`, 'utf16le')])
    expect(await loadText(saved)).toEqual(clean);
});

test.each([
  ['label,text,secnds\na,x,1', /line 1 has the unknown column "secnds". Did you mean seconds/],
  ['label,text,seconds (ms)\na,x,1', /line 1 .* Give times in seconds/],
  ['label,text,seconds\na,x,5\nb,y,ten', /line 3, column seconds: "ten" is not a number/],
  ['label,text,seconds\na,x,0', /line 2, column seconds: 0 is out of range/],
  ['label,text,repeat\na,x,1.5', /line 2, column repeat: 1.5 is no whole number/],
  ['label,text,repeat\nbasline,x,1\na,x,2\nb,y,2', /line 2, column label: .*Did you mean baseline/],
  ['label,text,repeat\na,x,2\nb,y,3', /line 3, column repeat: "b" has 3 trials, and "a" has 2/],
  ['label,text,repeat\na,x,1500\nb,y,1500', /line 3, column repeat: .* 2000 trials/],
  ['label,text\na,x\nA,y', /line 2, column label: every trial is "a"/],
  ['label,text\na,x\n,y', /line 3, column label: some trials have a label/],
  ['label,text\na,x\nb,', /line 3, column text: the wearer is told nothing/],
  ['label,text\ndrop,x', /line 2, column label: "drop" has another meaning/],
  ['label,text\nv7 a3,x', /line 2, column label: .* another meaning/],
  [`label,text\n${'x'.repeat(97)},x`, /line 2, column label: .* 97 bytes/],
  ['label,text\nbaseline,x\nBaseline,y', /line 3, column label: .* second baseline/],
  ['label,text\nbaseline,x', /has no trial/],
  ['label,text,eyes\na,x,shut', /line 2, column eyes: "shut" is unclear/],
  ['file,eyes\nmedia/a.png,closed', /line 2, column eyes: closed eyes see no picture/],
  [
    'file\nmedia/a.png\nmedia/aa.png',
    /line 3, column file: .* does not exist.* Did you mean a.png/,
  ],
  ['file\nmedia/b.svg', /line 2, column file: .* no picture, sound or clip/],
  ['file\nempty.png', /line 2, column file: .* is empty/],
  ['# eegforge cues, version 2\nlabel,text\na,x', /version 2.* Update eegforge/],
  ['{"cues": []}', /is not a file of cues/],
])('a mistake is refused with its line, case %#', async (text, message) => {
  await expect(loadText(text)).rejects.toThrow(message);
});

test('the built-in cues have a baseline, and trials to label or to rate', async () => {
  const labelsOf = async (name) => (await load(name)).trials.map(({ label }) => label).sort();
  const six = (...labels) => labels.flatMap((label) => Array(6).fill(label));
  expect(await labelsOf('eyes')).toEqual(six('eyes closed', 'eyes open'));
  expect(await labelsOf('arithmetic')).toEqual(six('arithmetic', 'rest'));

  const reporter = { ...silentReporter, warn: vi.fn() };
  const { baseline, trials } = await load('emotion', { stimuli: join(folder, 'media'), reporter });
  expect(baseline).toMatchObject({ label: 'baseline', seconds: 30 });
  expect(trials.map((cue) => [cue.label, cue.group, cue.stimulus.kind, cue.seconds])).toEqual([
    [undefined, '', 'picture', 10],
    [undefined, 'calm', 'sound', undefined],
  ]);
  expect(reporter.warn).toHaveBeenCalledWith(expect.stringMatching(/Left out.*b\.svg/));
  await expect(load('emotion')).rejects.toThrow(/--stimuli/);
  await expect(load('eyez')).rejects.toThrow(/Did you mean eyes/);
});

const trialsOf = (labels, each) =>
  Array.from({ length: labels * each }, (_, at) => ({ group: `${at % labels}`, at }));

test('an order has every trial, and no label is ever far ahead or leans to one end', () => {
  const [labels, each] = [fc.integer({ min: 2, max: 4 }), fc.integer({ min: 2, max: 8 })];
  fc.assert(
    fc.property(labels, each, fc.nat(), (labels, each, seed) => {
      const trials = trialsOf(labels, each);
      const order = balancedOrder(trials, new Random(seed));
      expect(order.toSorted((a, b) => a.at - b.at)).toEqual(trials);
      expect(driftOf(order)).toBeLessThanOrEqual(1);
      const counts = Array(labels).fill(0);
      const leads = order.map(({ group }) => ++counts[group] - Math.min(...counts));
      expect(Math.max(...leads)).toBeLessThanOrEqual(2);
    }),
    { numRuns: 40 },
  );
});

test("two sessions seldom have one order, and neither label is earlier than the other's", () => {
  const orders = Array.from({ length: 40 }, (_, seed) =>
    balancedOrder(trialsOf(2, 6), new Random(seed)),
  );
  expect(orders.map(driftOf)).toEqual(Array(40).fill(0));
  expect(
    new Set(orders.map((order) => order.map(({ group }) => group).join(''))).size,
  ).toBeGreaterThan(20);
});
