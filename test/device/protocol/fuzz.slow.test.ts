// A finding of either sanitizer ends the firmware, which fails the test.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzz, FUZZED_BOARD, smallModel } from '../../../bench/fuzz.ts';
import { decodeImage } from '../../../host/device/bundles/image.ts';
import { Status } from '../../../host/device/protocol/protocol.ts';
import { probeImage, runningMark } from '../../helpers/board/modules.ts';
import { forceUpload, withFreshCrc, rig } from '../../helpers/board/rig.ts';

const image = probeImage('native');
const edges = fc.constantFrom(0, 1, 2, 3, 4, 8, 24, 1544, 2400, 2 ** 31, 2 ** 32 - 8, 2 ** 32 - 1);
const word = fc.oneof(edges, edges, fc.nat(5000), fc.integer({ min: 0, max: 2 ** 32 - 1 }));

test('random and mutated requests, packets and images', async () => {
  const { finding, predictions, commits } = await fuzz([await smallModel()], 10_000);
  expect(finding).toBeUndefined();
  expect(predictions).toBeGreaterThan(500);
  expect(commits.get(Status.ok)).toBeGreaterThan(100);
  const deep = ['imageDamaged', 'badModule', 'outOfMemory', 'wrongAnswer', 'failedInTest'];
  expect(deep.filter((name) => !commits.has(Status[name]))).toEqual([]);
});

test('host and firmware agree on which edited images are whole', async () => {
  const { device, link } = await rig(FUZZED_BOARD, { sanitize: true });
  const { moduleOffset } = decodeImage(image, 'probe');
  const place = fc.integer({ min: 8, max: moduleOffset - 4 });
  const edit = fc.oneof(
    fc.tuple(place, fc.nat(255)).map(
      ([at, value]) =>
        (copy) =>
          copy.writeUInt8(value, at),
    ),
    fc.tuple(place, word).map(
      ([at, value]) =>
        (copy) =>
          copy.writeUInt32LE(value, at & ~3),
    ),
  );
  const seen = new Set();
  for (const change of fc.sample(edit, 300)) {
    const edited = withFreshCrc(image, change);
    const status = await forceUpload(link, edited);
    seen.add(status);
    const decode = () => decodeImage(edited, 'edited');
    if (status === Status.imageDamaged || status === Status.newerFormat) expect(decode).toThrow();
    if (status === Status.ok) expect(decode).not.toThrow();
  }
  expect(seen.size).toBeGreaterThan(5);
  await device.flash(image, 'probe');
  expect(await runningMark(device)).toBe(1);
});
