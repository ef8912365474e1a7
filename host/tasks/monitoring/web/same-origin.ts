// Keeps other websites out of the dashboard's server, since any open page can send requests to a
// loopback port.

import type { IncomingMessage } from 'node:http';

/** Any port will do, since a tunnel may change it. Other names would allow DNS rebinding. */
const LOOPBACK_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i;

export const SECURITY_HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

export function isOwnRequest({ headers, method, url }: IncomingMessage): boolean {
  const { host = '', origin, 'sec-fetch-site': site } = headers;
  if (!LOOPBACK_HOST.test(host)) return false;
  if (origin !== undefined && origin !== `http://${host}`) return false;
  // Following a link from another site to our page is allowed: it reveals and changes nothing.
  if (method === 'GET' && url?.split('?')[0] === '/') return true;
  return site === undefined || site === 'same-origin' || site === 'none';
}
