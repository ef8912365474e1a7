import { decodeDescription, namePredictions } from '../../bundles/description.ts';
import { counted } from '../format.ts';
import type { PortOptions } from '../options.ts';
import { withDevice } from '../sessions.ts';
import { terminal } from '../terminal.ts';

export async function monitor(options: PortOptions & { windows?: number }): Promise<void> {
  const stop = new AbortController();
  await withDevice(options, async (device) => {
    process.once('SIGINT', () => stop.abort());
    const header = await device.readHeader();
    const { recipe, synthetic, targets, windowSeconds, hopSeconds } = decodeDescription(
      header.description,
      device.port,
    );
    terminal.note(
      `${recipe}${synthetic ? ', trained on synthetic data,' : ''} on ${device.port}: a prediction every ${hopSeconds} s. Ctrl-C stops.`,
    );
    let shown = 0;
    for await (const { window, words, lost } of device.predictions(stop.signal)) {
      const seconds = windowSeconds + window * hopSeconds;
      const predictions = namePredictions(targets, words);
      if (options.json || !process.stdout.isTTY) {
        terminal.print(JSON.stringify({ window, seconds, ...predictions, lost }));
      } else {
        const parts = Object.entries(predictions).map(
          ([name, value]) => `${name} ${typeof value === 'number' ? value.toFixed(2) : value}`,
        );
        if (lost > 0) parts.push(`(${counted(lost, 'prediction')} lost)`);
        terminal.print([`${seconds.toFixed(1).padStart(8)} s`, ...parts].join('  '));
      }
      if (++shown === options.windows) break;
    }
  });
}
