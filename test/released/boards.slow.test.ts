// What users stored or wrote with a release still builds, and runs on today's firmware.

import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectRefusal, jsonOf, started } from '../helpers/cli.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { MODELS, MODELS_WITH_VECTORS, stored, trainingData, unpackFlashFile } from './fixtures.ts';

const data = await trainingData();
const scratch = scratchFolder();

async function startNative(...options) {
  return (await started(['emulate', '--board', 'native', ...options])).firstLine;
}

async function built(model, board) {
  const bundle = join(scratch, 'built today.bundle');
  await jsonOf(['build', model, '--board', board, '-o', bundle]);
  return bundle;
}

async function expectBitExact(...operands) {
  const result = await jsonOf(['verify', ...operands]);
  expect(result).toMatchObject({ ok: true, mismatches: 0 });
  expect(result.windows).toBeGreaterThanOrEqual(8);
  return result;
}

test.each(MODELS)('%s: the bundle "%s" runs, and so does its model', async (release, name) => {
  const hasVectors = MODELS_WITH_VECTORS.some(([other]) => other === release);
  // Stored vectors also hold both bundles to the release's own records, in every bit.
  const signal = hasVectors ? [stored(release, `${name}.vectors`)] : [data, '--windows', '8'];
  const rebuilt = await built(stored(release, `${name}.model`), 'native');
  for (const bundle of [stored(release, `${name}.bundle`), rebuilt])
    await expectBitExact(bundle, ...signal, '--board', 'native');
});

test.each(['0.1.0', '0.2.0'])(
  "%s: a board's slots keep their model, calibration and enrolment",
  async (release) => {
    const port = await startNative('--flash-file', unpackFlashFile(release, scratch));
    const bundle = stored(release, 'mixed.bundle');
    const result = await expectBitExact(bundle, data, '--windows', '8', '--port', port);
    expect(result.profile).toMatchObject({ calibrated: true, enrolledWindows: 4 });
  },
);

describe('0.2.0', () => {
  test("a board with the signer's key takes the signed bundle, and no other", async () => {
    const port = await startNative('--key', stored('0.2.0', 'signer.pub'));
    const flash = (name) => ['flash', stored('0.2.0', name), '--port', port];
    await expectRefusal(flash('linear.bundle'), 2, /signed/);
    await jsonOf(flash('signed.bundle'));
    await expectBitExact(stored('0.2.0', 'signed.bundle'), data, '--windows', '8', '--port', port);
  });

  test.each(['own-native', 'own-mps2'])("a user's board %s builds and runs", async (name) => {
    const board = stored('0.2.0', 'boards', name);
    const bundle = await built(stored('0.2.0', 'linear.model'), board);
    await expectBitExact(bundle, stored('0.2.0', 'linear.vectors'), '--board', board);
  });

  test("a user's board with SPI and flash drivers builds", async () => {
    const [board, image] = [stored('0.2.0', 'boards', 'own-nrf52840'), join(scratch, 'own.bin')];
    await jsonOf(['firmware', '--board', board, '--set', 'frontEnd=ads1299', '-o', image]);
    expect(readFileSync(image).includes('own-nrf52840')).toBe(true);
  });

  test("a program written for the C export links with today's, and sets its wearer profile", async () => {
    const project = join(scratch, 'project');
    cpSync(join(import.meta.dirname, 'export-project'), project, { recursive: true });
    cpSync(stored('0.2.0', 'export'), project, { recursive: true });
    await jsonOf(['export', stored('0.2.0', 'linear.bundle'), '-o', join(project, 'eegforge')]);

    // The header is part of the export, so the program gets today's.
    rmSync(join(project, 'eegforge.h'));

    const run = (command, ...operands) =>
      execFileSync(command, operands, { cwd: project, encoding: 'utf8' });
    run('cmake', '-S', '.', '-B', 'out', '-DCMAKE_C_FLAGS=-O1');
    run('cmake', '--build', 'out');
    expect(run('out/self_test')).toMatch(/^Self-test passed/);
    const expected = readFileSync(stored('0.2.0', 'export', 'predictions.txt'), 'utf8');
    expect(run('out/predict', 'linear.profile')).toBe(expected);
  });
});
