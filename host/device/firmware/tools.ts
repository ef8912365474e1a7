import { DeviceError } from '../../support/errors.ts';
import type { Board } from '../boards/board.ts';
import { findPrebuilt } from './prebuilt.ts';
import { run } from '../../support/run-program.ts';

export interface Tool {
  name: string;
  found: boolean;
  version?: string;
  /** The Debian and Ubuntu packages that provide it. */
  packages: string[];
  /** The default firmware is prebuilt, so only other settings or a key need the tool. */
  optional?: boolean;
}

async function checkProgram(name: string, packages: string[]): Promise<Tool> {
  try {
    const [version] = (await run(name, ['--version'])).split('\n');
    return { name, found: true, version: version.trim(), packages };
  } catch {
    return { name, found: false, packages };
  }
}

/** The compiler, then its C library, which apt only recommends and so may have left out. */
export async function checkCompiler({ compiler }: Board): Promise<Tool[]> {
  const preprocess = [...compiler.flags, '-E', '-x', 'c', '-'];
  const [program, found] = await Promise.all([
    checkProgram(compiler.command, compiler.packages),
    run(compiler.command, preprocess, '#include <setjmp.h>\n').then(
      () => true,
      () => false,
    ),
  ]);
  const name = `C library for ${compiler.command}`;
  return [program, { name, found, packages: compiler.libraryPackages }];
}

export async function checkEmulator({ emulator }: Board): Promise<Tool[]> {
  return emulator.kind === 'qemu' ? [await checkProgram(emulator.command, emulator.packages)] : [];
}

/** All that it takes to build a board's firmware and to emulate the board. */
export async function checkTools(board: Board): Promise<Tool[]> {
  const [compiler, emulator, prebuilt] = await Promise.all([
    checkCompiler(board),
    checkEmulator(board),
    findPrebuilt(board),
  ]);
  return [...compiler.map((tool) => (prebuilt ? { ...tool, optional: true } : tool)), ...emulator];
}

export function requireTools(board: Board, tools: Tool[]): void {
  const missing = tools.filter((tool) => !tool.found);
  if (missing.length === 0) return;
  throw new DeviceError(
    `The board ${board.name} needs what is not installed: ` +
      `${missing.map((tool) => tool.name).join(', ')}. On Debian or Ubuntu, run: ` +
      `sudo apt-get install ${missing.flatMap((tool) => tool.packages).join(' ')}`,
  );
}
