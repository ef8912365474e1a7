// Sends a picture, a sound or a clip to a page.

import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Stimulus } from '../../../data/cues/cues.ts';

/** A browser asks for a range of a clip whose index lies at its end. */
export async function sendStimulus(
  { path, mediaType }: Stimulus,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  try {
    const { size } = await stat(path);
    const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
    const [start, end] = [Number(from ?? 0), Math.min(Number(to || Infinity), size - 1)];
    if (start > end) return void response.writeHead(416).end();
    response.writeHead(from ? 206 : 200, {
      'Content-Type': mediaType,
      'Content-Length': end - start + 1,
      'Accept-Ranges': 'bytes',
      ...(from && { 'Content-Range': `bytes ${start}-${end}/${size}` }),
    });
    await pipeline(createReadStream(path, { start, end }), response);
  } catch {
    // The page reports a file that it cannot have, and a browser drops what it no longer needs.
    response.destroy();
  }
}
