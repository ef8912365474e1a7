// The page of `record`: the cues for the wearer, or without cues the traces and the markers.

import { clock } from '../display-text.ts';
import type { Prompt } from '../events.ts';
import { byId, html, setText } from './dom.ts';
import { connectControls, describeSource, drawNotes, runPage, send } from './page.ts';
import { soundTone } from './tone.ts';
import { drawTraces } from './traces.ts';

const TAGS = { picture: 'img', sound: 'audio', clip: 'video' };
const KEYS = /^[1-9rd]$/;

let loaded: { index: number; element: HTMLElement } | undefined;
let latest: Prompt | undefined;

/** Loads in the pause before its trial, so that it appears without delay. */
function elementFor({ index, kind }: NonNullable<Prompt['stimulus']>): HTMLElement {
  if (loaded?.index === index) return loaded.element;
  loaded = {
    index,
    element: html(TAGS[kind], { src: `stimuli/${index}`, alt: '', preload: 'auto' }),
  };
  return loaded.element;
}

/** The trial is marked from the moment that the page says it is on. */
async function present(element: HTMLElement, { number }: Prompt): Promise<void> {
  const reportOnTrial = (what: string) => (): void => void send(`${what} ${number + 1}`);
  try {
    if (element instanceof HTMLImageElement) await element.decode();
    if (latest?.number !== number) return;
    byId('stimulus').replaceChildren(element);
    if (element instanceof HTMLMediaElement) {
      [element.onended, element.onerror] = [reportOnTrial('ended'), reportOnTrial('failed')];
      element.currentTime = 0;
      await element.play();
    }
    await send(`shown ${number}`);
  } catch {
    await send(`failed ${number}`);
  }
}

function showPrompt(prompt: Prompt): void {
  const { phase, stimulus, anchors = ['', ''] } = prompt;
  // A page that was opened in the middle of a trial has not been showing its stimulus.
  if (phase === 'trial' && stimulus && (latest?.number ?? 0) < prompt.number - 1) void send('redo');
  if (prompt.tone && prompt.number !== latest?.number) soundTone();
  latest = prompt;
  document.body.dataset.phase = phase;
  setText('cue', prompt.text);
  setText('progress', prompt.progress);
  setText('low', anchors[0]);
  setText('high', anchors[1]);
  // A medium that leaves the page stops playing.
  if (phase !== 'trial') byId('stimulus').replaceChildren();
  const element = stimulus && elementFor(stimulus);
  if (element && phase === 'loading') void present(element, prompt);
}

for (let rating = 1; rating <= 9; rating++)
  byId('ratings').append(html('button', { 'data-send': rating }, String(rating)));
document.addEventListener('keydown', ({ key, repeat, ctrlKey, metaKey, altKey }) => {
  if (!latest || repeat || ctrlKey || metaKey || altKey) return;
  if (key === 'Backspace' || KEYS.test(key)) void send(key === 'Backspace' ? 'undo' : key);
});
connectControls();
runPage({
  name: 'recording',
  isLive: ({ samples }) => samples.length > 0,
  take: (event) => void (event.type === 'prompt' && showPrompt(event)),
  draw(live, onlySamples) {
    const { identity } = live;
    if (identity) setText('model', describeSource(identity));
    // A wearer who follows cues must see nothing else that moves.
    if (!identity || live.prompt) return;
    drawTraces(live, identity);
    setText('time', clock(live.elapsed));
    if (!onlySamples) drawNotes(live);
  },
});
