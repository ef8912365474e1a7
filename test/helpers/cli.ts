import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { packagePath } from '../../codegen/package-root.ts';

const CLI = packagePath('dist', 'eegforge.js');

/** Runs the bundled command line, as a user does. */
export function eegforge(operands, options = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, [CLI, ...operands], options, (error, stdout, stderr) => {
      resolve({ status: error?.code ?? 0, stdout, stderr });
    });
  });
}

/** The JSON of a command that must succeed. */
export async function jsonOf(operands, options) {
  const { status, stdout, stderr } = await eegforge([...operands, '--json'], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A refusal has its status and message, no stack trace, and no result. */
export async function expectRefusal(operands, status, message, options) {
  const result = await eegforge(operands, options);
  expect(result.stderr).toMatch(message);
  expect(result.stderr).not.toMatch(/^\s+at |fault in eegforge/m);
  expect(result).toMatchObject({ status, stdout: '' });
}

/** Starts a command that runs until stopped, and gives its first line. */
export async function started(operands, options = {}) {
  const child = spawn(process.execPath, [CLI, ...operands], {
    stdio: ['ignore', 'pipe', 'ignore'],
    ...options,
  });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGINT');
    await exited;
  });
  const failed = exited.then(([status]) => [`ended with status ${status}`]);
  const [firstLine] = await Promise.race([once(createInterface(child.stdout), 'line'), failed]);
  return { child, exited, firstLine };
}
