import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findBoard } from '../../../host/device/boards/board.ts';
import { holdTerminal } from '../../../host/device/emulation/sources/replay.ts';
import { namePredictions } from '../../../host/tasks/monitoring/interpret.ts';
import { encodeFrame } from '../../../host/device/protocol/framing.ts';
import { FrameType } from '../../../host/device/protocol/protocol.ts';
import { CHANNELS, compile, probeImage } from '../../helpers/board/modules.ts';
import { attach, emulate, rig } from '../../helpers/board/rig.ts';
import { handSource, take } from '../../helpers/board/source.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { NATIVE_CYTON, tones } from './support.ts';

const native = findBoard('native');
const folder = scratchFolder();
const replay = { sampleRate: 128, channels: CHANNELS, microvolts: tones().microvolts };

/** Its record: its first sample, the class 1, and F3 flat with O1 both flat and humming. */
const module = await compile(`
  export function inputAddress(): i32 { return 0; }
  export function outputAddress(): i32 { return 1024; }
  export function reset(flags: i32): void {}
  export function step(): i32 {
    store<i32>(1024, load<i32>(0) % 20000); store<i32>(1028, 1); store<i32>(1032, 0x501);
    return 1;
  }`);
const rating = (min, max) => ({ kind: 'rating', name: 'valence', min, max, threshold: 5 });
const mood = (label) => ({
  kind: 'class',
  name: 'mood',
  from: { name: 'x' },
  labels: ['a,"]', label],
});
const described = (...targets) => JSON.stringify({ recipe: 'probe', targets, qualityAt: 2 });
const imageOf = (description) =>
  probeImage('native', { module, predictionWords: 3, description: Buffer.from(description) });
const PLAIN = imageOf(described(rating(1, 9), mood('calm')));

/** What a person sees who opens the port, and their keys. */
function openTerminal({ port }) {
  const wire = holdTerminal(port);
  onTestFinished(wire.close);
  const chunks = [];
  const seen = () => {
    for (let bytes = wire.read(); bytes.length > 0; bytes = wire.read()) chunks.push(bytes);
    return Buffer.concat(chunks).toString();
  };
  const until = (pattern) => vi.waitUntil(() => pattern.exec(seen()), 60_000);
  return { seen, until, type: (keys) => wire.write(Buffer.from(keys)) };
}

test('from power-up, with no host, a board prints its predictions until a host greets it', async () => {
  const options = { settings: NATIVE_CYTON, flashFile: join(folder, 'native.flash') };
  const first = await emulate(native, options);
  await openTerminal(first).until(/^\r\n# native cannot predict: there is no model\r\n$/);
  const { device } = await attach(first.port);
  await device.flash(PLAIN, 'probe');
  await device.close();
  await first.stop();

  const second = await emulate(native, { ...options, replay: tones() });
  const line = 'valence=\\d+\\.\\d{3} mood=calm flat=F3,O1 mains=O1 lost=0 overruns=0\r\n';
  const lines = `^\r\n# native runs probe\r\nwindow=0 ${line}window=1 ${line}`;
  await openTerminal(second).until(new RegExp(lines));
  expect(await take(2, (await attach(second.port)).device.predictions())).toHaveLength(2);
});

test('typing switches text on, and noise or a damaged frame does not', async () => {
  const { device, emulator } = await rig(native, { replay });
  await device.flash(PLAIN, 'probe');
  await device.close();
  const terminal = openTerminal(emulator);
  const frame = encodeFrame(FrameType.write, 1, Buffer.from('\r\ntext\r\n'));
  const cut = frame.indexOf('text');
  for (const bytes of [
    frame.subarray(0, cut + 6),
    frame.subarray(cut),
    'context\r',
    '\xfftext\r',
  ]) {
    terminal.type(bytes);
    await sleep(600);
  }
  expect(terminal.seen()).not.toContain('window=');
  // Again and again, since a busy machine may run the keys together with the noise.
  const keys = setInterval(() => terminal.type('Tw\x7fext\r\n'), 600);
  await terminal
    .until(/# native runs probe\r\nwindow=\d+ valence=/)
    .finally(() => clearInterval(keys));
});

/** Gives the line that a model with this description prints for a first word. */
async function printer() {
  let heard = '';
  const toHost = (bytes, deliver) => {
    heard += Buffer.from(bytes).toString('latin1');
    deliver(bytes);
  };
  const { device, emulator } = await rig(native, { sanitize: true, toHost });
  const send = handSource(emulator);
  let frame = 0;
  return async (description, word) => {
    await device.link.request(FrameType.hello);
    await device.flash(imageOf(description), 'probe');
    await device.link.request(FrameType.text, Uint8Array.of(1, 0, 0, 0));
    heard = '';
    send((frame += 8), 8, () => word);
    const ended = () => /window=\d+(.*) lost=0 overruns=0\r\n/s.exec(heard);
    const [, line] = await vi.waitUntil(ended, { timeout: 60_000, interval: 2 });
    return Buffer.from(line, 'latin1').toString();
  };
}

test("ratings read as the host's do, on any scale", async () => {
  const print = await printer();
  const bound = fc.oneof(fc.double({ min: -1e6, max: 1e6, noNaN: true }), fc.nat(9));
  const check = async (min, max, word) => {
    const line = await print(described(rating(min, max)), word);
    const { valence } = namePredictions([rating(min, max)], [word]);
    expect(Math.abs(/valence=(-?\d+\.\d{3}) /.exec(line)[1] - valence)).toBeLessThan(0.0011);
  };
  await fc.assert(fc.asyncProperty(bound, bound, fc.nat(2 ** 14), check), { numRuns: 25 });
  expect(await print(described(rating(0, 1e21)), 77)).toContain(' valence=77 ');
});

test('labels stay text, whatever the description holds', async () => {
  const print = await printer();
  const label = 'é快😀 "\\\x1b[2J\x9b\x7f\r\n';
  expect(await print(described(rating(1, 9), mood(label)), 8192)).toBe(
    ' valence=5.000 mood=é快😀 "\\?[2J????? flat=F3,O1 mains=O1',
  );
  const whole = Buffer.from(described(rating(-1.5, 2e-3), mood(label)));
  const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 6 });
  const check = async (edits) => {
    const damaged = Buffer.from(whole);
    for (const [at, byte] of edits) damaged[at] = byte;
    expect(await print(damaged, 1)).not.toMatch(/\p{Cc}/u);
  };
  await fc.assert(fc.asyncProperty(changes, check), { numRuns: 40 });
});
