import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { markerText } from '../../../host/data/logs/markers.ts';
import { readRecording } from '../../../host/data/formats/read.ts';
import { python } from '../../helpers/python.ts';
import { marker, noise, SHAPE, signal, written } from './log-events.ts';

test('MNE and eegforge read every count of the 24 bits, and the markers', async () => {
  const text = markerText(`ruhig\x14\n${'µ'.repeat(45)}`);
  const cases = [];
  for (const sampleRate of [128, 250, 127]) {
    const counts = noise(3 * sampleRate);
    const [first, rest] = [counts.subarray(0, 14), counts.subarray(14)];
    const events = [signal(1, 10, first), marker(10.5, text), marker(11, 'b'), signal(1, 10, rest)];
    const path = join(await written(events, { sampleRate }), 'log-001-001.bdf');
    cases.push({ sampleRate, counts, path });
  }
  const script = fileURLToPath(new URL('read-bdf.py', import.meta.url));
  const byMne = JSON.parse(python(script, ...cases.map(({ path }) => path)));
  for (const [at, { sampleRate, counts, path }] of cases.entries()) {
    const expected = [0, 1].map((channel) =>
      [...counts.filter((_, i) => i % 2 === channel)].map((c) => c / 32),
    );
    const annotations = [
      [0.5, text],
      [1, 'b'],
    ];
    expect(byMne[at]).toMatchObject({ channels: SHAPE.channels, sampleRate, annotations });
    expect(byMne[at].start).toBe('2031-02-03T04:05:06+00:00');
    // MNE holds volts, so a value comes back within the rounding of a double.
    const errors = byMne[at].microvolts
      .flat()
      .map((value, i) => Math.abs(value - expected.flat()[i]));
    expect([errors.length, Math.max(...errors) < 1e-9]).toEqual([counts.length, true]);
    const ours = await readRecording(path);
    expect(ours.channels.map(({ microvolts }) => [...microvolts])).toEqual(expected);
    expect(ours.annotations.map((note) => [note.onsetSeconds, note.text])).toEqual(annotations);
  }
});
