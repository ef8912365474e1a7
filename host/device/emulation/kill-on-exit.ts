import { spawn, type ChildProcess } from 'node:child_process';

// Its input is a pipe from this process, which the system closes however this process ends.
const GUARD = `process.stdin.resume().on('close', () => {
  try { process.kill(Number(process.argv[1]), 'SIGKILL'); } catch {}
});`;

/**
 * Makes sure that a child does not outlive this process. No handler sees a SIGKILL, and a library
 * should not take over the other signals, so a small process in a group of its own stands guard.
 */
export function killOnExit(child: ChildProcess): void {
  if (child.pid === undefined) return;
  const guard = spawn(process.execPath, ['-e', GUARD, String(child.pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  // Without a guard, an orderly exit still ends the child.
  guard.on('error', () => undefined).unref();
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  child.once('exit', () => {
    process.off('exit', kill);
    // The child's id is now free for another process, which the guard must not end.
    guard.kill('SIGKILL');
  });
}
