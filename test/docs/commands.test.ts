import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { packagePath } from '../../codegen/package-root.ts';
import { commandManual } from '../../scripts/command-manual.ts';

const MARKER = '<!-- The rest of this page is generated: `npm run docs` rewrites it. -->';

test('docs/commands.md lists the declared options; if not, run `npm run docs`', async () => {
  const filepath = packagePath('docs', 'commands.md');
  const [written] = readFileSync(filepath, 'utf8').split(MARKER);
  const page = `${written}${MARKER}\n${commandManual()}`;
  const formatted = await format(page, { ...(await resolveConfig(filepath)), filepath });
  await expect(formatted).toMatchFileSnapshot(filepath);
});
