import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect } from 'vitest';

export function findChromium() {
  const name = process.env.EEGFORGE_CHROMIUM || 'chromium';
  try {
    return execFileSync('sh', ['-c', 'command -v "$0"', name], { encoding: 'utf8' }).trim();
  } catch {
    throw new Error('These tests need Chromium. Run "npm test", or name it in EEGFORGE_CHROMIUM.');
  }
}

/** A browser for one test file. Whatever it opens must ask for nothing else, and log nothing. */
export function useBrowser() {
  let page;
  const events = [];
  beforeAll(async () => {
    const browser = await chromium.launch({
      executablePath: findChromium(),
      args: ['--disable-gpu', '--disable-quic'],
    });
    page = await browser.newPage({ offline: true });
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
  });
  afterAll(() => page?.context().browser().close());

  return async (path, { width = 1000, colorScheme = 'light', media = 'screen' } = {}) => {
    const { href } = pathToFileURL(path);
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme, media });
    await page.goto(href);
    expect(events.splice(0)).toEqual([href]);
    expect(await page.locator('script, img, iframe').count()).toBe(0);
    expect(await page.content()).not.toMatch(/NaN|undefined|Infinity|\[object/);
    return page;
  };
}

/** The first table that a selector finds, as its rows' labels and numbers. */
export function numbersOf(page, selector) {
  const read = (rows) => {
    for (const row of rows) row.querySelectorAll('small, .plot').forEach((part) => part.remove());
    const texts = rows.map(({ cells }) => [...cells].map((cell) => cell.textContent.trim()));
    const number = (text) => parseFloat(text.replaceAll(',', '').replace('−', '-'));
    return Object.fromEntries(texts.map(([label, ...cells]) => [label, cells.map(number)]));
  };
  return page.locator(selector).first().locator('tbody tr').evaluateAll(read);
}

export async function textOf(page, selector) {
  return (await page.locator(selector).innerText()).replace(/\s+/g, ' ');
}

/** WCAG's contrast ratio of two opaque colours, as the browser prints them. */
export function contrast(...colours) {
  const [a, b] = colours.map((colour) => {
    const [red, green, blue] = colour.match(/\d+/g).map((byte) => {
      const level = byte / 255;
      return level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4;
    });
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(a / b, b / a);
}
