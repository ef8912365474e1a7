// Makes sure that an emulator's process does not outlive the process that started it.

import { spawn, type ChildProcess } from 'node:child_process';

// The guard's standard input is a pipe from this process, which closes however this process ends.
const GUARD = `process.stdin.resume().on('close', () => {
  try { process.kill(Number(process.argv[1]), 'SIGKILL'); } catch {}
});`;

/**
 * SIGKILL cannot be handled, and a library should not take over the other signals. So a small guard
 * process, in its own process group, kills the child once this process is gone.
 */
export function killOnExit(child: ChildProcess): void {
  if (child.pid === undefined) return;
  const guard = spawn(process.execPath, ['-e', GUARD, String(child.pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  // If the guard cannot start, a normal exit still kills the child.
  guard.on('error', () => undefined).unref();
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  child.once('exit', () => {
    process.off('exit', kill);
    // The child's process id may now be reused, so the guard must not kill it.
    guard.kill('SIGKILL');
  });
}
