import { namePredictions } from '../../bundles/description.ts';
import { qualityFlags } from '../../features/quality.ts';
import { NOVELTY_ONE } from '../../pipeline/encoding.ts';
import { openWearer } from '../../wearer/wearer.ts';
import { counted } from '../../text/format.ts';
import type { PortOptions } from '../options.ts';
import { withDevice } from '../sessions.ts';
import { terminal } from '../terminal.ts';

export async function monitor(options: PortOptions & { windows?: number }): Promise<void> {
  const stop = new AbortController();
  await withDevice(options, async (device) => {
    process.once('SIGINT', () => stop.abort());
    const { model, channels, profile } = await openWearer(device);
    const { recipe, synthetic, targets, windowSeconds, hopSeconds } = model;
    if (model.calibration && !profile.calibration) {
      terminal.warn(
        'This wearer has not calibrated, so an average baseline stands in. Run `eegforge calibrate`.',
      );
    }
    terminal.note(
      `${recipe}${synthetic ? ', trained on synthetic data,' : ''} on ${device.port}: a prediction every ${hopSeconds} s. Ctrl-C stops.`,
    );
    let shown = 0;
    for await (const { window, words, lost } of device.predictions(stop.signal)) {
      const seconds = windowSeconds + window * hopSeconds;
      const predictions = namePredictions(targets, words);
      const quality = qualityFlags(words.subarray(model.qualityAt), channels);
      const saturated = words[model.saturatedAt];
      const novelty = Number((words[model.noveltyAt] / NOVELTY_ONE).toFixed(2));
      if (options.json || !process.stdout.isTTY) {
        terminal.print(
          JSON.stringify({ window, seconds, ...predictions, quality, saturated, novelty, lost }),
        );
      } else {
        const parts = Object.entries(predictions).map(
          ([name, value]) => `${name} ${typeof value === 'number' ? value.toFixed(2) : value}`,
        );
        for (const [channel, flags] of Object.entries(quality))
          parts.push(`(${channel}: ${flags.join(', ')})`);
        if (novelty > 1)
          parts.push(`(unlike the training data: novelty ${novelty}, ${saturated} saturated)`);
        if (lost > 0) parts.push(`(${counted(lost, 'prediction')} lost)`);
        terminal.print([`${seconds.toFixed(1).padStart(8)} s`, ...parts].join('  '));
      }
      if (++shown === options.windows) break;
    }
  });
}
