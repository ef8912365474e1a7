// `record` on boards that hold no model, with each front end.

import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { readRecording } from '../../../host/data/formats/read.ts';
import { isLog, readLog } from '../../../host/data/logs/read.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { findBoard } from '../../../host/device/boards/board.ts';
import { captureBaud, requestCapture } from '../../../host/device/connection/capture-stream.ts';
import { startEmulator } from '../../../host/device/emulation/emulator.ts';
import { microvoltsPerCount } from '../../../host/device/emulation/sources/wiring.ts';
import { encodeFrame, FrameDecoder } from '../../../host/device/protocol/framing.ts';
import { FrameType, Status } from '../../../host/device/protocol/protocol.ts';
import { pack } from '../../../host/support/bytes.ts';
import { Capture } from '../../../host/tasks/monitoring/capture.ts';
import { check } from '../../../host/tasks/check.ts';
import { record } from '../../../host/tasks/record.ts';
import { echoImage, NATIVE_CYTON, tones } from '../../firmware/front-ends/support.ts';
import { CHANNELS } from '../../helpers/board/modules.ts';
import { attach, emulate, rig, statusOf } from '../../helpers/board/rig.ts';
import { handSource, take } from '../../helpers/board/source.ts';
import { expectRefusal } from '../../helpers/cli.ts';
import { python } from '../../helpers/python.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { atTerminal, keepEmulatorsIn, wornBoard } from './live-rig.ts';

// A signal file's real limit would take hours of signal to reach.
vi.mock('../../../host/tasks/monitoring/timeline.ts', async (original) => ({
  ...(await original()),
  MAX_STRETCH_BYTES: 2 ** 18,
}));

const folder = scratchFolder();
keepEmulatorsIn(folder);
const [native, pico] = ['native', 'pico'].map(findBoard);
const readByMne = (...paths) =>
  JSON.parse(python(fileURLToPath(new URL('read-bdf.py', import.meta.url)), ...paths));
const ramp = (channels, scale) => ({
  sampleRate: 250,
  channels,
  microvolts: channels.map((_, at) =>
    Float64Array.from({ length: 100_000 }, (_, frame) => scale * (frame - 500_000 * at)),
  ),
});

test.each([
  ['stream', native, {}, ['Лоб', 'O1', 'ECG'], 1 / 32],
  ['cyton', native, NATIVE_CYTON, ['F4', 'O1', 'F3'], microvoltsPerCount(8)],
  [
    'ads1299',
    pico,
    { frontEnd: 'ads1299', electrodes: 'F3,F4,O1,O2' },
    ['F3', 'F4', 'O1', 'O2'],
    microvoltsPerCount(24),
  ],
])(
  'MNE reads every count of the front end %s, at its own rate and scale',
  async (name, board, settings, channels, scale) => {
    const { port } = await emulate(board, {
      settings,
      replay: ramp(channels, scale),
      replaySpeed: 4,
    });
    const output = join(folder, name);
    let controls;
    const observer = {
      begin: (given) => (controls = given),
      take: ({ type, frame, elapsed }) =>
        type === 'samples' && frame === 0 && controls.mark('ruhig', { elapsed: elapsed + 1 }),
    };
    const result = await record({ port, output, subject: 'ana', seconds: 4, observer });
    expect(result).toMatchObject({
      channels,
      sampleRate: 250,
      seconds: 4,
      gaps: 0,
      synthetic: false,
    });

    const file = join(output, 'log-001-001.bdf');
    const [byMne] = readByMne(file);
    expect(byMne).toMatchObject({ sampleRate: 250, annotations: [[1, 'ruhig']] });
    const first = Math.round(byMne.microvolts[0][0] / scale);
    expect(
      byMne.microvolts.map((own) => own.map((value) => Number((value / scale).toFixed(3)) + 0)),
    ).toEqual(
      channels.map((_, at) =>
        Array.from({ length: 1000 }, (_, frame) => first + frame - 500_000 * at),
      ),
    );
    // It holds no predictions, so `verify` takes it as a test signal.
    expect(await isLog(output)).toBe(false);
    expect((await readRecording(file)).channels.map((channel) => channel.name)).toEqual(channels);
    expect([output, file, result.log].map((path) => statSync(path).mode & 0o777)).toEqual([
      0o700, 0o600, 0o600,
    ]);
  },
);

test('a gap has its exact length, its cause and a file of its own', async () => {
  const emulator = await emulate();
  const send = handSource(emulator);
  const output = join(folder, 'gaps');
  const observer = {
    // The board's health is first told once it captures.
    take: ({ type }) => type === 'health' && [0, 64, 192, 256].forEach((first) => send(first, 64)),
  };
  const result = await record({ port: emulator.port, output, seconds: 2, observer });
  expect(result).toMatchObject({ seconds: 2, gaps: 1, gapSeconds: 0.5 });
  const { gaps, stretches } = await readLog(result.log);
  expect(gaps).toEqual([{ cause: 'source', seconds: 0.5, elapsed: 1.5 }]);
  const files = await Promise.all(stretches.map(({ path }) => readRecording(path)));
  expect(
    files.map(({ channels: [{ microvolts }] }) => [32 * microvolts[0], microvolts.length]),
  ).toEqual([
    [0, 128],
    [192, 128],
  ]);
  expect(files[1].annotations).toMatchObject([
    { onsetSeconds: 0, text: expect.stringMatching(/gap of 0.5 s/) },
  ]);
});

test('an unplugged board is waited for, unless it comes back with other channels', async () => {
  const port = join(folder, 'port');
  const plug = async (channels) => {
    const emulator = await emulate(native, { replay: tones(channels), replaySpeed: 10 });
    symlinkSync(emulator.port, port);
    return () => (rmSync(port), emulator.stop());
  };
  let [unplug, latest] = [await plug(CHANNELS), undefined];
  const observer = { take: (event) => event.type === 'samples' && (latest = event) };
  const ended = record({ port, output: join(folder, 'unplugged'), observer }).catch(
    (error) => error,
  );
  for (const [at, channels] of [CHANNELS, ['Cz']].entries()) {
    await vi.waitUntil(() => latest?.stretch === at + 1 && latest.frame > 250, 60_000);
    await unplug();
    unplug = await plug(channels);
  }
  expect((await ended).message).toMatch(/has changed its channels, rate or scale/);
  const { gaps, stretches } = await readLog(join(folder, 'unplugged', 'log-001.jsonl'));
  expect([gaps.map(({ cause }) => cause), stretches.length]).toEqual([['disconnected'], 2]);
});

test('a signal that outgrows its file goes on in the next, with no frame lost', async () => {
  const channels = Array.from({ length: 16 }, (_, at) => `E${at}`);
  const { port } = await emulate(native, { replay: ramp(channels, 1 / 32), replaySpeed: 30 });
  const { log } = await record({ port, output: join(folder, 'long'), seconds: 25 });
  const { gaps, stretches } = await readLog(log);
  expect(gaps).toEqual([{ cause: 'rollover', seconds: 0, elapsed: 21 }]);
  const files = await Promise.all(stretches.map(({ path }) => readRecording(path)));
  const counts = files.flatMap((file) => [
    ...file.channels[0].microvolts.map((value) => 32 * value),
  ]);
  expect(counts).toEqual(Array.from({ length: 25 * 250 }, (_, frame) => counts[0] + frame));
});

test('a check ends on a signal that never has an unbroken second', async () => {
  const emulator = await emulate();
  const send = handSource(emulator);
  let first = 0;
  const timer = setInterval(() => send((first += 65), 64), 10);
  onTestFinished(() => clearInterval(timer));
  await expect(check({ port: emulator.port })).rejects.toThrow(/no unbroken second in 20 s/);
});

test('a packet lost on the link is told from a loss at the source, and the bandwidth is as estimated', async () => {
  const replay = tones(Array.from({ length: 16 }, (_, at) => `E${at}`));
  const { port } = await emulate(native, { replay, replaySpeed: 10 });
  const decoder = new FrameDecoder();
  let [packets, bytes] = [0, 0];
  const toHost = (chunk, deliver) => {
    for (const { type, sequence, payload } of decoder.push(chunk)) {
      const frame = encodeFrame(type, sequence, payload);
      if (type === FrameType.eventCapture) bytes += frame.length;
      if (type !== FrameType.eventCapture || ++packets !== 5) deliver(frame);
    }
  };
  const gaps = [];
  for await (const event of new Capture(async () => (await attach(port, { toHost })).device, {
    seconds: 10,
  }))
    if (event.type === 'gap') gaps.push([event.cause, event.seconds]);
  expect(gaps).toEqual([['link', 8 / 250]]);
  const measured = (10 * bytes) / ((packets * 8) / 250);
  expect(measured / captureBaud(replay)).toBeGreaterThan(0.9);
  expect(measured / captureBaud(replay)).toBeLessThan(1);
});

test('a link that is too slow is refused beforehand, with the rate that would do', async () => {
  const { port } = await emulate(pico, {
    replay: tones(Array.from({ length: 16 }, (_, at) => `E${at}`)),
  });
  const output = join(folder, 'slow');
  await expectRefusal(
    ['record', '--port', port, '-o', output],
    3,
    /16 channels at 250 Hz need 1\d\d,\d{3} baud.* has 115,200.* --set baud=230400/,
  );
  expect(readdirSync(output)).toEqual([]);
});

test('firmware that does not know the request is to be updated', async () => {
  const sourceRoot = join(folder, 'older firmware');
  cpSync(packagePath('firmware'), sourceRoot, { recursive: true });
  const header = join(sourceRoot, 'protocol.h');
  writeFileSync(
    header,
    readFileSync(header, 'utf8').replace('EF_CAPTURE = 0x13', 'EF_CAPTURE = 0x3f'),
  );
  const { port, stop } = await startEmulator(native, { sourceRoot, replay: tones() });
  onTestFinished(stop);
  for (const command of [['check'], ['record', '-o', join(folder, 'old')]])
    await expectRefusal(
      [...command, '--port', port],
      3,
      /too old .* Update it with `eegforge firmware --board native/,
    );
});

test('a board with no front end, and cues with a mistake, are refused', async () => {
  const { port } = await emulate();
  await expectRefusal(
    ['record', '--port', port, '-o', join(folder, 'none')],
    3,
    /no sample source/,
  );
  writeFileSync(join(folder, 'bad.csv'), 'label,text,seconds\na,x,5\nb,y,-1\n');
  await expectRefusal(
    ['record', '--port', 'absent', '--cues', 'bad.csv', '-o', 'never'],
    2,
    /bad.csv line 3, column seconds/,
    { cwd: folder },
  );
  expect(existsSync(join(folder, 'never'))).toBe(false);
});

test('a model rests during capture, and goes on when the lease ends', async () => {
  const { device, link } = await rig(native, {
    replay: { ...tones(CHANNELS), sampleRate: 128 },
    replaySpeed: 4,
  });
  await device.flash(echoImage('native'), 'probe');
  const seen = [];
  for (const type of [FrameType.eventPrediction, FrameType.eventCapture])
    link.listeners.set(type, () => seen.push(type));
  await requestCapture(link, 'signal');
  await sleep(50);
  seen.length = 0;
  await vi.waitUntil(() => seen.length > 20, 60_000);
  expect(new Set(seen)).toEqual(new Set([FrameType.eventCapture]));
  await link.request(FrameType.capture, pack([50, 0]));
  expect(await take(2, device.predictions())).toHaveLength(2);
  for (const payload of [pack([1]), pack([1, 2])])
    expect(await statusOf(link, FrameType.capture, payload)).toBe(Status.badRequest);
});

test('a run that is killed, or runs out of room, leaves files that open', async () => {
  const port = await wornBoard('native', { speed: 20 });
  const output = join(folder, 'cut short');
  const command = [packagePath('dist', 'eegforge.js'), 'record', '--port', port, '-o', output];
  const killed = execFile(process.execPath, command);
  killed.stdin.write('calm\n');
  const sizeOf = (name) => statSync(join(output, name), { throwIfNoEntry: false })?.size ?? 0;
  await vi.waitUntil(() => sizeOf('log-001-001.bdf') > 50_000, 60_000);
  await new Promise((resolve) => killed.once('close', resolve).kill('SIGKILL'));

  // A limit on the size of files makes a write fail part-way, as a full disk does.
  const [error, stderr] = await new Promise((resolve) =>
    execFile(
      'sh',
      ['-c', 'ulimit -f 100; exec "$@"', 'sh', process.execPath, ...command],
      (failure, _, text) => resolve([failure, text]),
    ),
  );
  expect([error.code, stderr]).toEqual([
    2,
    expect.stringMatching(/error: Cannot write .*log-002-001.bdf/),
  ]);
  const files = readByMne(...['001', '002'].map((log) => join(output, `log-${log}-001.bdf`)));
  for (const { microvolts } of files) expect(microvolts[7].length).toBeGreaterThan(1000);
  expect(await openDataset(output)).toMatchObject({ synthetic: true, trials: [{ label: 'calm' }] });
});

test('at a terminal, Backspace undoes a marker; cues ring the bell, and take no stray key', async () => {
  const port = await wornBoard('native', { speed: 4 });
  const free = atTerminal(['record', '--port', port, '-o', 'keys'], folder);
  await free.shows(/recording +8 channels at 250 Hz +0 gaps/);
  free.type('/calm\rk\x7f');
  await free.shows(/marker: undo/);
  free.type('\x03');
  expect(await free.exited).toBe(0);
  expect((await readLog(join(folder, 'keys', 'log-001.jsonl'))).markers).toMatchObject([
    { text: 'calm' },
  ]);

  writeFileSync(
    join(folder, 'rated.csv'),
    'label,text,seconds,pause,eyes\nbaseline,Relax,2,0,\n,Think of \x1b[2Jhome,2,0,closed\n',
  );
  const cued = atTerminal(['record', '--port', port, '-o', 'cued', '--cues', 'rated.csv'], folder);
  await cued.shows(/Think of \?\[2Jhome[^]*How pleasant.* Press 1 for unpleasant/);
  cued.type('x72');
  expect(await cued.exited).toBe(0);
  expect(cued.raw().split('\x07')).toHaveLength(3);
  expect(cued.text()).toMatch(
    /log-001 +2 +1 +1 high valence, 1 low arousal\nA verdict still needs:/,
  );
});

test('it warns once of each electrode that gives no EEG of its own', async () => {
  const port = await wornBoard('native', {
    set: NATIVE_CYTON,
    contact: { O1: 'flat' },
    speed: 20,
  });
  const reporter = { progress: vi.fn(), warn: vi.fn() };
  await record({ port, output: join(folder, 'dead'), seconds: 30, reporter });
  expect(reporter.warn.mock.calls.flat()).toEqual([expect.stringMatching(/^At 0:0\d, O1 is flat/)]);
});
