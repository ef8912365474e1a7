import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { findFaults } from '../../../host/data/recordings/summary.ts';
import { eegforge, jsonOf } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { gapAt, ramp, recordingReader } from './fixtures.ts';

const RATE = 250;
const folder = scratchFolder();
const open = recordingReader('scaled.csv', folder);
const sine = (hertz: number, n: number) => Math.sin((2 * Math.PI * hertz * n) / RATE);
const alpha = (n: number) => 20 * sine(10.3, n);

function csv(signals) {
  const rows = ramp(10 * RATE).map((n) =>
    Object.values(signals)
      .map((signal) => signal(n))
      .join(),
  );
  return [`# Sample rate: ${RATE}`, Object.keys(signals).join(), ...rows].join('\n');
}

test('inspect shows faulty channels, gaps, annotations and assumptions', async () => {
  const path = join(folder, 'a.csv');
  writeFileSync(
    path,
    csv({
      'EEG T3-REF': (n) => (n >= 500 && n < 750 ? NaN : 60_000 + alpha(n)),
      F3: (n) => (n < 5 * RATE ? 7 : alpha(n)),
      F4: (n) => Math.min(10, alpha(n)),
      O1: (n) => 60_000 + alpha(n) + 40 * sine(50, n),
      O2: (n) => alpha(n) + 60 * sine(60, n),
      ECG: alpha,
      event: (n) => (n === 1000 ? 'clip' : ''),
    }),
  );
  const facts = await jsonOf(['inspect', path]);
  expect(facts.channels.map(({ faults }) => faults)).toEqual([
    {},
    { flat: 0.5 },
    { railed: expect.closeTo(0.25, 1) },
    { mains: { hertz: 50, share: expect.closeTo(0.8, 2) } },
    { mains: { hertz: 60, share: expect.closeTo(0.9, 2) } },
    {},
  ]);
  expect(facts.channels[0]).toMatchObject({
    name: 'T7',
    samples: 2500,
    missing: 250,
    mean: expect.closeTo(60_000, 0),
    sd: expect.closeTo(20 / Math.SQRT2, 1),
  });
  expect(facts).toMatchObject({
    gaps: [gapAt(2, 1)],
    annotations: [{ onsetSeconds: 4, text: 'clip' }],
  });

  const { stdout } = await eegforge(['inspect', path]);
  for (const line of [
    /T7 .* from "EEG T3-REF"; 250 samples missing/,
    /F3 .* flat 50%/,
    /F4 .* railed/,
    /O1 .* 50 Hz mains is 80%/,
    /ECG .* not EEG/,
    /2.000 +1.000/,
    /"clip" +1 +4.000/,
    /Assumed: Values are taken as µV/,
  ]) {
    expect(stdout).toMatch(line);
  }
});

test("a channel that stays at the recorder's limit is railed", () => {
  const microvolts = new Float64Array(RATE).fill(-187_500.02);
  const channel = { sampleRate: RATE, microvolts, range: [-187_500, 187_500] };
  expect(findFaults({}, channel)).toEqual({ flat: 1, railed: 1 });
});

test.each([
  ['volts', 1e-6, 'V', /too little for EEG.*--unit V/],
  ['millivolts', 1e-3, 'mV', /too little for EEG/],
  ['counts', 1 / 0.02235, '0.02235', /too much for EEG.*counts/],
])('%s draw a warning, until the unit is given', async (_, scale, unit, message) => {
  const text = csv({ F3: (n) => scale * alpha(n) });
  expect((await open(text)).warnings).toEqual([expect.stringMatching(message)]);
  const { values, warnings } = await open(text, { unit });
  expect(warnings).toEqual([]);
  expect(values.F3[5]).toBeCloseTo(alpha(5), 9);
});

test('a channel that says it is in counts draws a warning', async () => {
  expect((await open(csv({ 'F3 (counts)': alpha }))).warnings).toEqual([
    expect.stringMatching(/took F3 \(counts\) as µV/),
  ]);
});

test('a recipe is named as one, and other JSON is not', async () => {
  const recipe = readFileSync(packagePath('host/learning/recipes/builtin/wearable.json'));
  await expect(open(recipe)).rejects.toThrow(/is a recipe, not a recording.*--recipe/);
  await expect(open('{"samples": [1, 2]}')).rejects.toThrow(/is a JSON file/);
});
