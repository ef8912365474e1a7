import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { findBoard } from '../../../host/device/boards/board.ts';
import { attach, emulate } from '../../helpers/board/rig.ts';

const suite = (...args) =>
  spawnSync(process.execPath, [packagePath('scripts', 'suite.js'), ...args], {
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  });

test('the suite runs on a port, and says that it replaces the model', async () => {
  const { port } = await emulate({ ...findBoard('mps2-an386'), watchdogMs: 100 });
  const { status, stdout, stderr } = suite('--port', port, '--baud', '921600');
  expect(stderr).toContain(`replaces the model on ${port}`);
  expect(status, stdout + stderr).toBe(0);
  const { device } = await attach(port);
  expect((await device.readHeader()).channels).toEqual(['F3', 'F4']);
});

test.each([[['--baud', '9600']], [['--port', 'x', '--baud', 'fast']], [['--prot', 'x']]])(
  'the suite refuses %j',
  (args) => expect(suite(...args).status).toBe(2),
);
