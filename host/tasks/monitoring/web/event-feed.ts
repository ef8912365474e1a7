// Sends a monitor's events to pages, as server-sent events.

import type { ServerResponse } from 'node:http';
import type { MonitorEvent } from '../events.ts';

/** How many past events of each type are replayed to a page that opens late. */
const KEPT: Record<MonitorEvent['type'], number> = {
  connected: 1,
  disconnected: 1,
  health: 1,
  samples: 200,
  prediction: 600,
  marker: 200,
  gap: 200,
};
/** A page that is further behind is dropped. Its browser connects again, and catches up. */
const MAX_UNSENT_BYTES = 2 ** 22;

function messageOf(event: MonitorEvent): string {
  const changes = event.type === 'samples' ? { counts: [...event.counts] } : { profile: undefined };
  return `data: ${JSON.stringify({ ...event, ...changes })}\n\n`;
}

export class EventFeed {
  private readonly pages = new Set<ServerResponse>();
  private readonly past = new Map<string, { order: number; event: MonitorEvent }[]>();
  private count = 0;

  take(event: MonitorEvent): void {
    const kept = this.past.get(event.type) ?? [];
    this.past.set(event.type, kept);
    if (kept.push({ order: this.count++, event }) > KEPT[event.type]) kept.shift();
    for (const page of this.pages) {
      if (page.writableLength > MAX_UNSENT_BYTES) page.destroy();
      else page.write(messageOf(event));
    }
  }

  join(page: ServerResponse): void {
    const past = [...this.past.values()].flat().sort((a, b) => a.order - b.order);
    page.writeHead(200, { 'Content-Type': 'text/event-stream' });
    page.write(`retry: 1000\n\n${past.map(({ event }) => messageOf(event)).join('')}`);
    this.pages.add(page);
    page.once('close', () => this.pages.delete(page));
  }
}
