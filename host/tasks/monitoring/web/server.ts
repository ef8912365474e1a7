// The dashboard's server, on loopback only.

import { type ServerResponse, type IncomingMessage, createServer } from 'node:http';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { z } from 'zod';
import { packagePath } from '../../../../codegen/package-root.ts';
import type { Stimulus } from '../../../data/cues/cues.ts';
import { InputError, messageOf, systemErrorCode } from '../../../support/errors.ts';
import { readFileWithin } from '../../../support/files.ts';
import type { LiveEvent } from '../events.ts';
import { sendStimulus } from './stimuli.ts';

export interface Site {
  page: 'monitor' | 'check' | 'record';
  /** The only files of the user's that are handed out, each under its place in this list. */
  stimuli?: Stimulus[];
}

export interface Dashboard {
  url: string;
  take(event: LiveEvent): void;
  close(): void;
}

const LOOPBACK = '127.0.0.1';
const MAX_BODY_BYTES = 4096;
const MAX_ASSET_BYTES = 2 ** 20;
const assetsOf = (page: Site['page']): string[][] => [
  ['/', `${page}.html`, 'text/html'],
  [`/${page}.js`, `${page}.js`, 'text/javascript'],
  ['/style.css', 'style.css', 'text/css'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
];
/** How many past events of each type are replayed to a page that opens late. */
const KEPT: Record<LiveEvent['type'], number> = {
  connected: 1,
  disconnected: 1,
  health: 1,
  prompt: 1,
  fitness: 1,
  samples: 200,
  prediction: 600,
  marker: 200,
  gap: 200,
};
/** A page that is further behind is dropped. Its browser connects again, and catches up. */
const MAX_UNSENT_BYTES = 2 ** 22;
/** Any port will do, since a tunnel may change it. Other names would allow DNS rebinding. */
const LOOPBACK_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i;

const SECURITY_HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; media-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};
const markerSchema = z.object({ text: z.string() });

type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

/** Keeps other websites out, since any open page can send requests to a loopback port. */
function isOwnRequest({ headers, method, url }: IncomingMessage): boolean {
  const { host = '', origin, 'sec-fetch-site': site } = headers;
  if (!LOOPBACK_HOST.test(host)) return false;
  if (origin !== undefined && origin !== `http://${host}`) return false;
  // Following a link from another site to our page is allowed: it reveals and changes nothing.
  if (method === 'GET' && url?.split('?')[0] === '/') return true;
  return site === undefined || site === 'same-origin' || site === 'none';
}

function eventText(event: LiveEvent): string {
  const changes = event.type === 'samples' ? { counts: [...event.counts] } : { profile: undefined };
  return `data: ${JSON.stringify({ ...event, ...changes })}\n\n`;
}

/** Sends live events to pages, as server-sent events. */
class EventFeed {
  private readonly pages = new Set<ServerResponse>();
  private readonly past = new Map<string, { order: number; event: LiveEvent }[]>();
  private count = 0;

  take(event: LiveEvent): void {
    const kept = this.past.get(event.type) ?? [];
    this.past.set(event.type, kept);
    if (kept.push({ order: this.count++, event }) > KEPT[event.type]) kept.shift();
    for (const page of this.pages) {
      if (page.writableLength > MAX_UNSENT_BYTES) page.destroy();
      else page.write(eventText(event));
    }
  }

  join(page: ServerResponse): void {
    const past = [...this.past.values()].flat().sort((a, b) => a.order - b.order);
    page.writeHead(200, { 'Content-Type': 'text/event-stream' });
    page.write(`retry: 1000\n\n${past.map(({ event }) => eventText(event)).join('')}`);
    this.pages.add(page);
    page.once('close', () => this.pages.delete(page));
  }
}

function answer(
  response: ServerResponse,
  status: number,
  body: string | Buffer,
  type = 'text/plain',
): void {
  response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
}

function markerRoute(mark: (text: string) => void): Route {
  return async (request, response) => {
    const { 'content-type': type = '', 'content-length': length } = request.headers;
    // Requiring JSON stops cross-site forms, which cannot send that content type.
    if (!/^application\/json\b/i.test(type)) return answer(response, 415, 'Send JSON.');
    if (!(Number(length) <= MAX_BODY_BYTES))
      return answer(response, 413, `Send a stated length of at most ${MAX_BODY_BYTES} bytes.`);
    try {
      mark(markerSchema.parse(JSON.parse(await readText(request))).text);
      answer(response, 200, '');
    } catch (error) {
      answer(response, 400, error instanceof InputError ? error.message : 'Send {"text": "..."}.');
    }
  };
}

/** Port 0 picks any free port. */
export async function serveDashboard(
  port: number,
  mark: (text: string) => void,
  { page, stimuli = [] }: Site = { page: 'monitor' },
): Promise<Dashboard> {
  const feed = new EventFeed();
  const routes = new Map<string, Route>([
    ['GET /events', (_, response) => feed.join(response)],
    ['POST /markers', markerRoute(mark)],
  ]);
  for (const [index, stimulus] of stimuli.entries())
    routes.set(`GET /stimuli/${index}`, (...exchange) => sendStimulus(stimulus, ...exchange));
  for (const [path, name, type] of assetsOf(page)) {
    const bytes = await readFileWithin(packagePath('dist', 'dashboard', name), MAX_ASSET_BYTES);
    routes.set(`GET ${path}`, (_, response) => answer(response, 200, bytes, type));
  }
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.setHeader(name, value);
    const route = routes.get(`${request.method} ${request.url?.split('?')[0]}`);
    if (!isOwnRequest(request)) answer(response, 403, 'Only the dashboard itself may ask this.');
    else if (route) void route(request, response);
    else answer(response, 404, 'There is no such page.');
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: unknown) => {
    const cause = systemErrorCode(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new InputError(
      `Cannot serve the dashboard on port ${port}: ${cause}. Give --web another port, or no number to pick a free one.`,
    );
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    take: (event) => feed.take(event),
    close: () => server.close().closeAllConnections(),
  };
}
