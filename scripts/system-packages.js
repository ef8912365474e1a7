// Finds the system packages that are missing, and installs them where it may. It runs before
// `npm ci`, so it uses nothing but Node.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';

/**
 * A need is met if its command succeeds on `input`; `packages` are the Debian packages that meet it.
 * @typedef {{ command: string[], input?: string, packages: string[] }} Need
 */

/** @param {string} command @param {string[]} packages @returns {Need} */
export function program(command, packages) {
  return { command: [command, '--version'], packages };
}

/**
 * The `python3` on the path may be a version manager's, which does not see the system's packages.
 * One interpreter must have all the modules.
 * @param {string[]} names @returns {Need}
 */
export function pythonModules(names) {
  const imports = ['python3', '/usr/bin/python3'].map(
    (python) => `${python} -c 'import ${names.join(', ')}'`,
  );
  return {
    command: ['sh', '-c', imports.join(' || ')],
    packages: names.map((name) => `python3-${name}`),
  };
}

/**
 * The compiler, C library and emulator that each board's board.json names.
 * @param {string[]} names @returns {Need[]}
 */
export function boardNeeds(names) {
  const folder = new URL('../boards/', import.meta.url);
  return names.flatMap((name) => {
    const { compiler, emulator } = JSON.parse(
      readFileSync(new URL(`${name}/board.json`, folder), 'utf8'),
    );
    return [
      program(compiler.command, compiler.packages),
      {
        command: [compiler.command, ...compiler.flags, '-E', '-x', 'c', '-'],
        input: '#include <setjmp.h>\n',
        packages: compiler.libraryPackages,
      },
      ...(emulator.command ? [program(emulator.command, emulator.packages)] : []),
    ];
  });
}

/** @param {Pick<Need, 'command' | 'input'>} need */
function works({ command: [name, ...operands], input }) {
  return spawnSync(name, operands, { input }).status === 0;
}

/**
 * At a terminal the user decides. Without one, only root installs, as in a container or in CI.
 * @param {boolean} isRoot
 */
async function mayInstall(isRoot) {
  const { EEGFORGE_INSTALL: answer } = process.env;
  if (answer) return answer === 'yes';
  if (!process.stdin.isTTY) return isRoot;
  const dialogue = createInterface({ input: process.stdin, output: process.stderr });
  const reply = await dialogue.question('Run that now? [y/N] ').catch(() => '');
  dialogue.close();
  return /^y(es)?$/i.test(reply.trim());
}

/** Returns whether every need is met. @param {Need[]} needs */
export async function ensureSystemPackages(needs) {
  const packages = [
    ...new Set(needs.filter((need) => !works(need)).flatMap((need) => need.packages)),
  ];
  if (packages.length === 0) return true;
  const isRoot = process.getuid?.() === 0;
  const commands = [
    ['apt-get', 'update'],
    ['apt-get', 'install', '-y', '--no-install-recommends', ...packages],
  ].map((command) => (isRoot ? command : ['sudo', ...command]));
  const line = commands.map((command) => command.join(' ')).join(' && ');
  console.error(
    `Some system packages are missing. On Debian or Ubuntu, this installs them:\n  ${line}`,
  );
  if (!works({ command: ['apt-get', '--version'] }) || !(await mayInstall(isRoot))) return false;

  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  // Exit statuses are ignored: one stale source fails the update, yet the install may succeed.
  for (const [name, ...operands] of commands)
    spawnSync(name, operands, { stdio: ['inherit', 2, 2], env });
  return needs.every(works);
}
