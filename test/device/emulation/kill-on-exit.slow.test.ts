import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, expect, test, vi } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { findBoard } from '../../../host/device/boards/board.ts';
import { buildFirmware } from '../../../host/device/firmware/build.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const folder = scratchFolder();
const program = join(folder, 'tool.js');

beforeAll(async () => {
  const board = findBoard('mps2-an386');
  const firmware = await buildFirmware(board);
  const contents = `
    import { startEmulator } from './host/device/emulation/emulator.ts';
    const emulator = await startEmulator(...${JSON.stringify([board, { firmware }])});
    process.stdin.on('data', () => { throw new Error('on purpose'); });
    console.log(emulator.pid);`;
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module' }));
  const stdin = { contents, resolveDir: packagePath() };
  await build({ stdin, bundle: true, platform: 'node', format: 'esm', outfile: program });
});

/** An orphan that has ended stays a zombie where nothing reaps it, as in some containers. */
function isRunning(pid) {
  try {
    return !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
  } catch {
    return false;
  }
}

test
  .runIf(process.platform === 'linux')
  .each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL', 'an exception'])(
  'no emulator is left after %s',
  async (ending) => {
    const tool = spawn(process.execPath, [program]);
    const pid = Number(await Promise.race([once(tool.stdout, 'data'), once(tool, 'exit')]));
    expect(tool.exitCode).toBeNull();
    expect(isRunning(pid)).toBe(true);
    if (ending.startsWith('SIG')) tool.kill(ending);
    else tool.stdin.write('throw');
    await vi.waitUntil(() => !isRunning(pid), 30_000);
  },
);
