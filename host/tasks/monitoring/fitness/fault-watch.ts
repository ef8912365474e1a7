// Warns, while a wearer is being recorded, of an electrode that gives no EEG of its own. Training
// would find it too, but only after the wearer has left.

import type { Reporter } from '../../../support/reporter.ts';
import { clock, DEAD_FAULTS } from '../display-text.ts';
import type { Samples, Source } from '../events.ts';
import { judgeElectrodes } from './electrodes.ts';
import { SecondCutter } from './seconds.ts';

/** The first seconds of every period are judged, which keeps a fast stream flowing. */
const [JUDGED_SECONDS, PERIOD_SECONDS] = [5, 20];
/** Noise and hum come and go, and a wearer who moves is no reason to interrupt. */
const LASTING_FAULTS = [...DEAD_FAULTS, 'bridged'];

/** Returns a function to call with all samples in turn. It warns once of each fault. */
export function watchFaults(reporter: Reporter): (samples: Samples, source: Source) => void {
  const cutter = new SecondCutter();
  const warned = new Set<string>();
  let seconds: Float64Array[][] = [];
  return (samples, source) => {
    for (const second of cutter.take(samples, source)) {
      if (seconds.push(second) === PERIOD_SECONDS) seconds = [];
      if (seconds.length !== JUDGED_SECONDS) continue;
      const byChannel = source.channels.map((_, channel) => seconds.map((all) => all[channel]));
      const electrodes = judgeElectrodes(source, byChannel, { maxKilohms: Infinity });
      for (const { name, faults, advice } of electrodes) {
        const at = faults.findIndex((fault) => LASTING_FAULTS.includes(fault));
        const finding = `${name} is ${faults[at]}`;
        if (at < 0 || warned.has(finding)) continue;
        warned.add(finding);
        reporter.warn(`At ${clock(samples.elapsed)}, ${finding}. ${advice[at]}`);
      }
    }
  };
}
