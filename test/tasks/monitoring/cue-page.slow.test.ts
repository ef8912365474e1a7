// A rated session in Chromium, with a team's own files.

import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { pack } from '../../../host/support/bytes.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { atTerminal, keepEmulatorsIn, usePages, wornBoard } from './live-rig.ts';

const folder = scratchFolder();
keepEmulatorsIn(folder);
const opened = usePages();

const PICTURE = '<img src=x onerror=alert(1)>#%.png';
const TEXT = '<b>Listen</b> & <script>alert(1)</script>';

/** A second of silence, in 8 bits at 8 kHz. */
const silence = () =>
  Buffer.concat([
    ...[
      Buffer.from('RIFF'),
      pack([8036]),
      Buffer.from('WAVEfmt '),
      pack([16, 0x10001, 8000, 8000, 0x80001]),
    ],
    ...[Buffer.from('data'), pack([8000]), Buffer.alloc(8000, 128)],
  ]);

test('the wearer sees, hears and rates each file, and the server hands out no other', async () => {
  copyFileSync(packagePath('docs', 'dashboard.png'), join(folder, PICTURE));
  writeFileSync(join(folder, 'sound.wav'), silence());
  writeFileSync(join(folder, 'broken.mp4'), 'no clip');
  writeFileSync(join(folder, 'private.png'), 'not named');
  const rows = [
    'label,text,file,seconds,pause',
    'baseline,Relax,,2,0',
    `,,${PICTURE},6,1`,
    `,${TEXT},sound.wav,,1`,
    ',,broken.mp4,,1',
  ];
  writeFileSync(join(folder, 'cues.csv'), rows.join('\n'));
  const port = await wornBoard('native', { speed: 3 });
  const terminal = atTerminal(
    ['record', '--port', port, '--cues', 'cues.csv', '-o', 'ana'],
    folder,
  );
  const url = await terminal.shows(/http:\S+\//);

  const statusOf = async (path, headers) => (await fetch(url + path, { headers })).status;
  for (const path of [
    'private.png',
    'cues.csv',
    'stimuli/3',
    'stimuli/..%2Fprivate.png',
    'stimuli/private.png',
  ])
    expect(await statusOf(path)).toBe(404);
  expect(await statusOf('stimuli/0', { 'Sec-Fetch-Site': 'cross-site' })).toBe(403);
  expect(await statusOf('stimuli/0', { Range: 'bytes=2-' })).toBe(206);

  const { page, complaints } = await opened(url);
  await page.getByRole('button', { name: 'Start' }).click();
  for (let rated = 0; rated < 2; rated++) {
    const element = await page.waitForSelector('#stimulus :is(img, audio)', { state: 'attached' });
    const isPicture = await element.evaluate(({ naturalWidth }) => naturalWidth > 0);
    if (!isPicture) expect(await page.locator('#cue').textContent()).toBe(TEXT);
    await page.getByText('How pleasant').waitFor();
    await page.getByRole('button', { name: isPicture ? '8' : '2' }).click();
    await page.getByText('How excited').waitFor();
    await page.keyboard.press(isPicture ? '3' : '6');
  }
  expect(await page.locator('b, script:not([src])').count()).toBe(0);
  expect(complaints).toEqual([]);
  expect(await terminal.exited).toBe(0);
  expect(terminal.text()).toMatch(/cannot show .*broken.mp4/);

  const { trials } = await openDataset(join(folder, 'ana'));
  const [sound, picture] = trials.toSorted((a, b) => a.valence - b.valence);
  expect([trials.length, sound.valence, sound.arousal, picture.valence, picture.arousal]).toEqual([
    2, 2, 6, 8, 3,
  ]);
  expect(picture.endSeconds - picture.startSeconds).toBeGreaterThanOrEqual(5.99);
});
