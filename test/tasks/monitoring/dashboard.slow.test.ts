// The dashboard in Chromium, on a board that replays GAMEEMO, or synthetic EEG where that is absent.

import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { firstTrial, quickBundle } from '../../../bench/field-rig.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { positionOf } from '../../../host/tasks/monitoring/browser/head.ts';
import { serveDashboard } from '../../../host/tasks/monitoring/web/server.ts';
import { contrast } from '../reporting/browser.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { sharedData } from '../../helpers/shared.ts';
import { usePages } from './live-rig.ts';
import { monitoring, plugged, rowsOf, smallModel } from './support.ts';

const folder = scratchFolder();
const gameemo = sharedData('data/gameemo');
const opened = usePages();

async function gameemoModel() {
  const whole = await openDataset(gameemo.path);
  const dataset = { ...whole, trials: whole.trials.slice(0, 3) };
  const bundle = await quickBundle(dataset);
  return { bundle, replay: await firstTrial(dataset, bundle) };
}

async function serving(mark = vi.fn()) {
  const dashboard = await serveDashboard(0, mark);
  onTestFinished(() => dashboard.close());
  return dashboard;
}

const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

test('it shows a live board, takes markers, and marks a gap', async () => {
  const model = gameemo.absent ? await smallModel(folder) : await gameemoModel();
  const { channels } = model.bundle.plan;
  const humming = model.replay.microvolts[channels.indexOf('F4')];
  for (const at of humming.keys())
    humming[at] += 80 * Math.sin((2 * Math.PI * 50 * at) / model.replay.sampleRate);
  const board = await plugged(folder, model, 4);
  const monitor = monitoring(board, '--web', '--record', join(folder, 'log'));
  const { page, complaints, shows } = await opened(await monitor.dashboardUrl());
  await shows('#status', 'live');
  await shows('#head .electrode.doubtful', 'F4 mains');
  expect(await page.locator('#head .electrode').count()).toBe(channels.length);
  expect(await page.locator('#traces .trace').count()).toBe(channels.length);
  expect(await page.locator('#figures').innerText()).toMatch(/latency\s+\d+ ms/);

  const text = '<img src=x onerror=alert(1)>';
  await page.getByLabel('Marker').fill(text);
  await page.keyboard.press('Enter');
  await shows('#markers li', text);
  await monitor.until(() => rowsOf(monitor).some(({ markers }) => markers?.[0].text === text));
  expect(await page.locator('img').count()).toBe(0);

  // With the board gone the page stands still, and can be compared with the last row.
  await monitor.moreRows(3);
  await board.unplug();
  await shows('#status', 'reconnecting');
  const { valence, arousal, state } = rowsOf(monitor).at(-1);
  expect(await page.locator('#state').innerText()).toBe(state);
  const [x, y] = await page.locator('#plane').evaluate((plane) => {
    const [cells, point] = ['rect', '.point'].map((part) =>
      [...plane.querySelectorAll(part)].map((one) => one.getBBox()),
    );
    const [low, high, { x, y, width }] = [cells[0], cells[8], point[0]];
    const side = high.x + high.width - low.x;
    return [(x + width / 2 - low.x) / side, 1 - (y + width / 2 - high.y) / side];
  });
  expect(Math.hypot(1 + 8 * x - valence, 1 + 8 * y - arousal)).toBeLessThan(0.1);
  expect(await page.locator('#plane .trail').count()).toBeGreaterThan(3);

  await board.plug();
  await shows('#markers li', /gap of [\d.]+ s: the board was disconnected/);
  await shows('#status', 'live');
  expect(await page.locator('#series rect.gap').count()).toBe(1);

  await page.setViewportSize({ width: 360, height: 740 });
  const papers = [];
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    const [ink, paper] = await page
      .locator('#now')
      .evaluate((card) => [
        getComputedStyle(card.querySelector('small')).color,
        getComputedStyle(card).backgroundColor,
      ]);
    expect(contrast(ink, paper)).toBeGreaterThan(4.5);
    expect(await overflow(page)).toBe(0);
    papers.push(paper);
  }
  expect(contrast(...papers)).toBeGreaterThan(10);
  expect(await page.content()).not.toMatch(/NaN|undefined|Infinity/);
  expect(complaints).toEqual([]);

  expect(await monitor.stop()).toBe(0);
  await shows('#status', 'stopped');
});

test('a model of labels gets their shares in place of the plane', async () => {
  const dashboard = await serving();
  const labels = ['rest', `<b>${'sums'.repeat(20)}</b>`];
  const targets = [{ kind: 'class', name: 'label', labels }];
  const shape = { channels: ['Cz', 'EXG 1'], hopSeconds: 1, targets };
  dashboard.take({ type: 'connected', elapsed: 0, recipe: 'r', board: 'b', port: 'p', ...shape });
  for (const [elapsed, label] of [0, 0, 0, 1].entries())
    dashboard.take({
      type: 'prediction',
      elapsed,
      values: { label: labels[label] },
      usable: true,
      quality: {},
      novelty: 0,
    });
  dashboard.take({ type: 'health', elapsed: 3, leadOff: ['Cz'], overruns: 2 });
  const { page, complaints, shows } = await opened(dashboard.url);
  await page.setViewportSize({ width: 360, height: 740 });
  await shows('#state', labels[1]);
  expect(await page.locator('#shares').innerText()).toMatch(/rest\s+75%[^]+<\/b>\s+25%/);
  expect(await page.locator('#plane').isVisible()).toBe(false);
  expect(await page.locator('#faults li').allInnerTexts()).toEqual(['Cz off', 'EXG 1 ok']);
  expect(await page.locator('#figures').innerText()).toMatch(/overruns\s+2/);

  const lost = { usable: false, reasons: ['flat', 'bridged'], quality: { Cz: ['flat'] } };
  dashboard.take({ type: 'prediction', elapsed: 4, values: { label: 'rest' }, ...lost });
  await shows('#state', 'not usable');
  await shows('#novelty', /is flat: check its lead · two electrodes are bridged/);
  expect(await page.locator('#shares').innerText()).not.toMatch(/[1-9]\d*%/);
  expect(await page.locator('#series .point').count()).toBe(0);
  expect([await overflow(page), complaints]).toEqual([0, []]);
});

test('a page of another origin can neither listen nor mark', async () => {
  const mark = vi.fn();
  const [{ url }, other] = [await serving(mark), await serving()];
  const { page } = await opened(other.url, { bypassCSP: true });
  const heard = await page.evaluate(async (url) => {
    const post = {
      method: 'POST',
      body: '{"text":"x"}',
      headers: { 'Content-Type': 'application/json' },
    };
    for (const mode of ['cors', 'no-cors'])
      await fetch(`${url}markers`, { ...post, mode }).catch(() => {});
    return fetch(`${url}events`).then(
      () => true,
      () => false,
    );
  }, url);
  await page.close();
  expect([heard, mark.mock.calls]).toEqual([false, []]);
});

test('the server checks the host, the origin and the body', async () => {
  const mark = vi.fn();
  const { url } = await serving(mark);
  const post = async (headers, body = '{"text":"x"}') => {
    const options = { method: 'POST', headers: { 'Content-Type': 'application/json', ...headers } };
    const [response] = await once(request(`${url}markers`, options).end(body), 'response');
    return response.resume().statusCode;
  };
  expect(new URL(url).hostname).toBe('127.0.0.1');
  for (const headers of [
    { Host: 'elsewhere.invalid' },
    { Origin: 'null' },
    { 'Sec-Fetch-Site': 'same-site' },
  ])
    expect(await post(headers)).toBe(403);
  expect(await post({ 'Content-Type': 'text/plain' })).toBe(415);
  expect([await post({}, '{'), await post({}, ' '.repeat(5000))]).toEqual([400, 413]);
  expect(await post({ Origin: new URL(url).origin })).toBe(200);
  expect(mark.mock.calls).toEqual([['x']]);
  expect((await fetch(url)).headers.get('content-security-policy')).toMatch(/^default-src 'none'/);
  await expect(serveDashboard(Number(new URL(url).port), mark)).rejects.toThrow(/it is in use/);
});

test('electrodes lie where their names say', () => {
  expect(positionOf('Cz')).toEqual([0, 0]);
  for (const [name, degrees] of Object.entries({ Fp2: 18, F8: 54, T7: -90, P7: -126, O2: 162 })) {
    const [right, back] = positionOf(name);
    expect([Math.hypot(right, back), (180 / Math.PI) * Math.atan2(right, -back)]).toEqual([
      expect.closeTo(0.8),
      expect.closeTo(degrees),
    ]);
  }
  expect(['F3-F4', 'ECG', 'A1'].map(positionOf)).toEqual([undefined, undefined, undefined]);
});
