// What users stored with a release opens, whole, today.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readBundle } from '../../host/device/bundles/bundle.ts';
import { decodeLiveWindow } from '../../host/device/connection/live-windows.ts';
import { FrameDecoder } from '../../host/device/protocol/framing.ts';
import { FrameType } from '../../host/device/protocol/protocol.ts';
import { quantizeModel, readModel } from '../../host/learning/models/model.ts';
import { loadRecipe } from '../../host/learning/recipes/load.ts';
import { jsonOf } from '../helpers/cli.ts';
import { MODELS, predictions, stored, trainingData } from './fixtures.ts';

const data = await trainingData();

test.each(MODELS)('%s: the recipe, model and bundle "%s" agree', async (release, name) => {
  const model = await readModel(stored(release, `${name}.model`));
  const { plan } = await readBundle(stored(release, `${name}.bundle`));
  expect(await loadRecipe(stored(release, `${name}.json`))).toEqual(model.provenance.recipe);
  expect(await predictions(quantizeModel(model), data)).toEqual(await predictions(plan, data));
});

describe('0.2.0', () => {
  const log = stored('0.2.0', 'field-log');

  test('a signed bundle keeps its signer and its known answer', async () => {
    expect(await jsonOf(['inspect', stored('0.2.0', 'signed.bundle')])).toMatchObject({
      knownAnswer: true,
      signedBy: '09155a0d23f667c4',
    });
  });

  test('a log still proves its predictions', async () => {
    expect(await jsonOf(['verify', stored('0.2.0', 'mixed.bundle'), log])).toMatchObject({
      windows: 10,
      mismatches: 0,
      unproven: 0,
    });
  });

  test('a log opens as a dataset, labelled by its marker', async () => {
    expect(await jsonOf(['inspect', log])).toMatchObject({
      channels: ['F3', 'F4'],
      trials: [{ subject: 'synthetic-01', seconds: 21.5, label: 'eyes closed' }],
    });
  });

  test("a board's live events are understood", () => {
    const frames = new FrameDecoder().push(readFileSync(stored('0.2.0', 'live.capture')));
    expect(frames).not.toContain('damaged');
    const decoded = (event) =>
      frames.filter(({ type }) => type === event).map(({ payload }) => decodeLiveWindow(payload));
    const [whole, records] = [decoded(FrameType.eventPrediction), decoded(FrameType.eventRecord)];
    // The host had asked for the first two words of each record.
    expect(records).toHaveLength(3);
    expect(records).toEqual(
      whole.slice(-3).map((event) => ({ ...event, words: event.words.slice(0, 2) })),
    );
    expect(records[1].window - records[0].window).toBe(1);
    expect(records[1].endFrame - records[0].endFrame).toBe(256);
  });
});
