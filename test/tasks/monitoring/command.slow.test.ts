// `monitor` as a tester runs it, on a board that replays synthetic EEG.

import { spawn } from '@lydell/node-pty';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import Papa from 'papaparse';
import { expect, onTestFinished, test, vi } from 'vitest';
import { QUICK_RECIPE } from '../../../bench/field-rig.ts';
import { packagePath } from '../../../codegen/package-root.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { isLog, readLog } from '../../../host/data/logs/read.ts';
import { verifyLog } from '../../../host/tasks/verification/verify-log.ts';
import { readRecording } from '../../../host/data/formats/read.ts';
import { expectRefusal, jsonOf } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { CHANNELS, monitoring, plugged, rowsOf, smallModel } from './support.ts';

const folder = scratchFolder();
const model = await smallModel(folder);
const verify = (path, bundle = model.bundle) => verifyLog(bundle, 'a.bundle', path);
const day = join(folder, 'day');

test('a run survives unplugging, and every row is still a prediction', async () => {
  const board = await plugged(folder, model);
  const monitor = monitoring(board, '--record', day, '--subject', 'P7');
  const gaps = () => rowsOf(monitor).filter(({ gap }) => gap);
  for (const [round, marker] of ['valence=2 arousal=8', 'v7 a3', 'end'].entries()) {
    await monitor.moreRows(1);
    monitor.child.stdin.write(`${marker}\n`);
    await monitor.until(() => rowsOf(monitor).some((row) => row.markers?.[0].text === marker));
    await monitor.moreRows(4);
    await board.unplug();
    await board.plug();
    await monitor.until(() => gaps().length > round);
  }
  expect(await monitor.stop()).toBe(0);

  const rows = rowsOf(monitor);
  const released = 'window seconds valence arousal quadrant quality saturated novelty lost';
  for (const row of rows) {
    expect(Object.keys(row)).toEqual(expect.arrayContaining([...released.split(' '), 'state']));
    expect(row.latencyMs).toBeGreaterThanOrEqual(0);
    expect(row.usable).toBe(row.reasons.length === 0);
  }
  expect(gaps().map(({ gap }) => gap.cause)).toEqual(Array(3).fill('disconnected'));
  expect(rows.every((row, at) => at === 0 || row.elapsed > rows[at - 1].elapsed)).toBe(true);
  expect(await verify(day)).toMatchObject({
    windows: rows.length,
    mismatches: 0,
    unproven: 0,
    gaps: 3,
  });
});

test('train learns the ratings that were typed', async () => {
  const { trials } = await openDataset(day);
  const rated = new Set(trials.map((one) => `${one.subject} ${one.valence} ${one.arousal}`));
  expect([...rated]).toEqual(['P7 2 8', 'P7 7 3']);
  writeFileSync(join(folder, 'recipe.json'), JSON.stringify(QUICK_RECIPE));
  await jsonOf(['train', day, '--recipe', 'recipe.json', '-o', 'day.model'], { cwd: folder });
  const { targets, windows } = await jsonOf(['inspect', 'day.model'], { cwd: folder });
  expect(targets.map(({ name }) => name)).toEqual(['valence', 'arousal']);
  expect(windows).toBeGreaterThan(4);
});

test('verify finds a changed word, value or sample, and refuses another model', async () => {
  const changed = (name, edit) => {
    const copy = join(folder, name);
    cpSync(day, copy, { recursive: true });
    const path = join(copy, 'log-001.jsonl');
    const lines = readFileSync(path, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const target = lines.filter(({ type }) => type === 'prediction')[2];
    edit(target, join(copy, 'log-001-001.bdf'));
    writeFileSync(path, lines.map((line) => JSON.stringify(line)).join('\n'));
    return verify(copy).then((result) => ({ ...result, target }));
  };
  const word = await changed('word', ({ words }) => words[1]++);
  const { window, words } = word.target;
  expect(word).toMatchObject({
    mismatches: 1,
    firstMismatch: { window, name: 'arousal', board: words[1], reference: words[1] - 1 },
  });
  expect(await changed('value', ({ values }) => (values.valence += 0.001))).toMatchObject({
    mismatches: 1,
    firstMismatch: { stage: 'log', name: 'valence' },
  });
  const sample = await changed('sample', (_, signal) => {
    const bytes = readFileSync(signal);
    bytes[256 * (CHANNELS.length + 2) + 3 * 20 + 2] ^= 1;
    writeFileSync(signal, bytes);
  });
  expect(sample.mismatches).toBeGreaterThan(0);
  expect(await changed('place', (line) => delete line.place)).toMatchObject({
    mismatches: 0,
    unproven: 1,
  });
  const other = {
    ...model.bundle,
    image: model.bundle.image.with(100, model.bundle.image[100] ^ 1),
  };
  await expect(verify(day, other)).rejects.toThrow(/recorded with another model .* than a.bundle/);
  expect([await isLog(day), await isLog(model.dataset.path)]).toEqual([true, false]);
});

test('a killed run keeps all that it showed, and the next run keeps its files', async () => {
  const board = await plugged(folder, model, 50);
  const log = join(folder, 'killed');
  const killed = monitoring(board, '--record', log);
  await killed.moreRows(20);
  await killed.stop('SIGKILL');
  const contents = () => readdirSync(log).map((name) => readFileSync(join(log, name), 'hex'));
  const before = contents();
  const proof = await verify(log);
  expect(proof).toMatchObject({ mismatches: 0, unproven: 0, lost: 0 });
  expect(proof.windows).toBeGreaterThanOrEqual(killed.rows.length);

  // The board took up the signal mid-stream, and the file holds just what was played from there.
  const { channels } = await readRecording(join(log, 'log-001-001.bdf'));
  const played = model.replay.microvolts.map((values) =>
    [...values].map((v) => Math.round(32 * v) / 32 + 0),
  );
  const { length } = played[0];
  const start = played[0].findIndex((_, at) =>
    channels[0].microvolts
      .slice(0, 9)
      .every((value, next) => value === played[0][(at + next) % length]),
  );
  for (const [at, { microvolts }] of channels.entries())
    expect([...microvolts]).toEqual(
      [...microvolts].map((_, frame) => played[at][(start + frame) % length]),
    );

  const next = monitoring(board, '--record', log, '--windows', '100', '--csv');
  next.child.stdin.write('=1+1, "a"\n');
  expect(await next.ended).toBe(0);
  expect(contents()).toEqual(expect.arrayContaining(before));
  expect(await verify(log)).toMatchObject({
    windows: proof.windows + 100,
    mismatches: 0,
    lost: 0,
    gaps: 0,
  });
  const { data } = Papa.parse(next.rows.join('\n'), { header: true });
  expect(data).toHaveLength(100);
  expect(data).toContainEqual(expect.objectContaining({ usable: 'true', reasons: '' }));
  expect(data.flatMap(({ markers }) => markers || [])).toEqual(['\'=1+1, "a"']);
});

test('a terminal shows the view, and keys add markers', async () => {
  const flat = model.replay.microvolts.with(
    1,
    model.replay.microvolts[1].map((value, at, { length }) => (at < length / 2 ? value : 5)),
  );
  const board = await plugged(
    folder,
    { ...model, replay: { ...model.replay, microvolts: flat } },
    4,
  );
  const log = join(folder, 'keys');
  const command = [
    packagePath('dist', 'eegforge.js'),
    'monitor',
    '--port',
    board.port,
    '--record',
    log,
  ];
  const pty = spawn(process.execPath, command, {
    name: 'xterm',
    env: { ...process.env, NO_COLOR: '1' },
  });
  onTestFinished(() => pty.kill());
  let screen = '';
  pty.onData((text) => (screen += text));
  const exited = new Promise((resolve) => pty.onExit(resolve));
  const shows = (pattern) =>
    vi.waitFor(() => expect(stripVTControlCharacters(screen)).toMatch(pattern), 60_000);

  await shows(
    /live\s+state +[a-z]+\s+valence +\d\.\d\d.*\s+arousal[^]+F3 ok +F4 ok +O1 ok\s+latency +\d+ ms\s+losses +0 predictions/,
  );
  await shows(/state +not usable\s+an electrode is flat(?:(?!valence)[^])+?F3 ok +F4 flat +O1 ok/);
  pty.write('k /calx\x7fm\r');
  await shows(/marker: calm/);
  await board.unplug();
  await shows(/reconnecting/);
  pty.write('\x03');
  expect(await exited).toMatchObject({ exitCode: 0 });
  expect(screen).not.toMatch(/\[\d+m/);
  const { markers } = await readLog(join(log, 'log-001.jsonl'));
  expect(markers.map(({ text }) => text)).toEqual(['k', 'mark', 'calm']);
});

test('what cannot work is refused, and leaves no log', async () => {
  const board = await plugged(folder, model);
  const monitor = monitoring(board, '--reconnect', '0');
  await monitor.moreRows(1);
  await board.unplug();
  expect(await monitor.ended).toBe(3);
  expect(monitor.notes).toMatch(/error: The port .* has gone away/);

  const command = ['monitor', '--port', board.port, '--record'];
  await expectRefusal([...command, join(folder, 'none')], 3, /Cannot open the port/);
  expect(readdirSync(join(folder, 'none'))).toEqual([]);
  await expectRefusal([...command, join(day, 'log-001.jsonl')], 2, /a file, not a folder/);
});
