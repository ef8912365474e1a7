// Emulators, terminals and pages as a user of `record` and `check` has them.

import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { spawn } from '@lydell/node-pty';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { emulate } from '../../../host/tasks/emulate.ts';
import { findChromium } from '../reporting/browser.ts';

const PATIENCE_MS = 120_000;

/** Gives this file a list of running emulators of its own, which no other test sees. */
export function keepEmulatorsIn(folder) {
  vi.stubEnv('XDG_RUNTIME_DIR', join(folder, 'running'));
}

export async function wornBoard(board, options) {
  const emulator = await emulate({ board, wearer: true, ...options });
  onTestFinished(emulator.stop);
  return emulator.port;
}

export function atTerminal(operands, cwd) {
  const env = { ...process.env, NO_COLOR: '1' };
  const pty = spawn(process.execPath, [packagePath('dist', 'eegforge.js'), ...operands], {
    name: 'xterm',
    cwd,
    env,
  });
  let [raw, status] = ['', undefined];
  pty.onData((text) => (raw += text));
  const exited = new Promise((resolve) =>
    pty.onExit(({ exitCode }) => resolve((status = exitCode))),
  );
  onTestFinished(() => (status === undefined && pty.kill('SIGINT'), exited));
  const text = () => stripVTControlCharacters(raw).replaceAll('\r', '');
  const shows = async (pattern) => {
    await vi.waitUntil(() => status !== undefined || pattern.test(text()), PATIENCE_MS);
    await vi.waitFor(() => expect(text()).toMatch(pattern));
    return pattern.exec(text())[0];
  };
  return { type: (keys) => pty.write(keys), raw: () => raw, text, shows, exited };
}

/** Returns a function that opens a page, which must ask nothing of another origin, and log nothing. */
export function usePages() {
  let browser;
  afterAll(() => browser?.close());
  return async (url, options) => {
    browser ??= await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu'] });
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 }, ...options });
    page.setDefaultTimeout(PATIENCE_MS);
    const complaints = [];
    page.on('request', (asked) => asked.url().startsWith(url) || complaints.push(asked.url()));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    onTestFinished(() => page.close());
    await page.addInitScript(() => {
      const { start } = OscillatorNode.prototype;
      window.tones = 0;
      OscillatorNode.prototype.start = function () {
        window.tones++;
        start.call(this);
      };
    });
    await page.goto(url);
    const shows = (selector, hasText) =>
      page.locator(selector, { hasText }).first().waitFor({ state: 'attached' });
    return { page, complaints, shows };
  };
}
