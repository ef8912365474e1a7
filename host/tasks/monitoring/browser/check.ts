// The page of `check`: each electrode on the head and in a table, the traces, and their spectra.

import { adviceOf, describeAlpha, fitnessTable, toneOf } from '../display-text.ts';
import type { Fitness, Source } from '../events.ts';
import type { LiveState } from '../live-state.ts';
import { byId, html, setText } from './dom.ts';
import { drawHead } from './head.ts';
import { connectControls, describeSource, runPage } from './page.ts';
import { drawSpectrum } from './spectrum.ts';
import { soundTone } from './tone.ts';
import { drawTraces } from './traces.ts';

function drawElectrodes({ electrodes, activity }: Fitness): void {
  setText('activity', activity);
  if (electrodes.length === 0) return;
  const unfit = electrodes.filter(({ faults }) => faults.length > 0).length;
  setText('state', unfit > 0 ? `Unfit: ${unfit} of ${electrodes.length} with a fault` : 'Fit');
  const [heading, ...rows] = fitnessTable(electrodes);
  const row = (tag: string, cells: string[], tone = ''): HTMLElement =>
    html('tr', { class: tone }, ...cells.map((cell) => html(tag, {}, cell)));
  byId('electrodes').replaceChildren(
    row('th', heading),
    ...rows.map((cells, at) => row('td', cells, toneOf(electrodes[at].faults))),
  );
  byId('advice').replaceChildren(...adviceOf(electrodes).map((text) => html('li', {}, text)));
}

function drawAlpha({ prompt }: LiveState<Source>, { activity, alpha }: Fitness): void {
  const isTesting = activity === 'testing alpha';
  byId('test').hidden = isTesting;
  setText('alpha-progress', (isTesting && prompt?.progress) || '');
  setText('alpha', isTesting ? (prompt?.text ?? '') : alpha ? describeAlpha(alpha) : '');
}

connectControls();
runPage({
  name: 'check',
  isLive: ({ fitness }) => Boolean(fitness?.electrodes.length),
  take: (event) => void (event.type === 'prompt' && event.tone && soundTone()),
  draw(live, onlySamples) {
    const { identity, fitness } = live;
    if (!identity) return;
    const faultsOf = (channel: string): string[] | undefined =>
      fitness?.electrodes.find(({ name }) => name === channel)?.faults;
    drawTraces(live, identity, faultsOf);
    if (onlySamples) return;
    setText('model', describeSource(identity));
    drawHead(identity.channels, faultsOf);
    if (!fitness) return;
    drawElectrodes(fitness);
    drawSpectrum(fitness);
    drawAlpha(live, fitness);
  },
});
