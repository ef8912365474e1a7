// Loaded before a command, to print its processor seconds and peak bytes as it exits.

import { existsSync, readFileSync } from 'node:fs';

const STATUS = '/proc/self/status';

/**
 * Prefers Linux's `VmHWM`, since a child process inherits its `maxRSS` from its parent.
 * @returns {number}
 */
function peakKibibytes() {
  if (!existsSync(STATUS)) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1]);
}

process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  console.log(JSON.stringify({ seconds: (user + system) / 1e6, bytes: 1024 * peakKibibytes() }));
});
