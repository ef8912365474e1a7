// Fetches and caches a C library whose sources npm has only inside another package.

import { createHash } from 'node:crypto';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DeviceError, messageOf } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { cached } from '../../support/cache.ts';
import { run } from '../../support/run-program.ts';

export interface ThirdPartyLibrary {
  name: string;
  /** The npm package, with its version, and the hash of its tarball. */
  npmPackage: string;
  integrity: string;
  /** Matches the paths of the source files in the tarball. `licence` is a path there too. */
  wanted: RegExp;
  licence: string;
  /** The name of the file that gets the credit and then the licence. */
  notice: string;
  credit: string;
}

/** Returns the folder that holds the library's sources and its notice. */
export function fetchLibrary(library: ThirdPartyLibrary, reporter: Reporter): Promise<string> {
  const { name, integrity, wanted, licence, notice, credit } = library;
  return cached(name, [integrity, wanted.source, credit], async (folder) => {
    reporter.progress(`Fetching ${name}`);
    const tarball = checkIntegrity(library, await download(library, folder));
    for (const [path, bytes] of untar(gunzipSync(tarball))) {
      if (wanted.test(path)) await writeFile(join(folder, basename(path)), bytes);
      if (path === licence) await writeFile(join(folder, notice), credit + bytes);
    }
  });
}

/** Downloads with npm, so that the user's registry, proxy and offline cache all apply. */
async function download(
  { name, npmPackage }: ThirdPartyLibrary,
  emptyFolder: string,
): Promise<Buffer> {
  const args = ['pack', npmPackage, '--prefer-offline', '--ignore-scripts', '--dry-run=false'];
  args.push('--loglevel=error', '--pack-destination', emptyFolder);
  // On Windows `npm` is a batch file, which only a shell can start.
  const script = process.env.npm_execpath;
  try {
    await (script?.endsWith('npm-cli.js')
      ? run(process.execPath, [script, ...args])
      : run('npm', args));
  } catch (error) {
    throw new DeviceError(
      `Cannot fetch ${name}, which the first build needs. Check that \`npm pack ${npmPackage}\` ` +
        `works. ${messageOf(error)}`,
    );
  }
  const path = join(emptyFolder, (await readdir(emptyFolder))[0]);
  const tarball = await readFile(path);
  await rm(path);
  return tarball;
}

export function checkIntegrity(
  { npmPackage, integrity: expected }: ThirdPartyLibrary,
  tarball: Buffer,
): Buffer {
  const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
  if (integrity === expected) return tarball;
  throw new DeviceError(
    `npm gave a ${npmPackage} whose hash is ${integrity}, not ${expected}. ` +
      "Run `npm cache verify`, and check npm's registry setting.",
  );
}

/** Reads only plain tar entries, which is enough for the archives whose hashes are pinned. */
function* untar(archive: Buffer): Generator<[string, Buffer]> {
  const BLOCK = 512;
  const field = (from: number, bytes: number): string =>
    archive.toString('latin1', from, from + bytes).split('\0')[0];
  for (let at = 0; field(at, 100) !== '';) {
    const size = parseInt(field(at + 124, 12), 8);
    yield [field(at, 100), archive.subarray(at + BLOCK, at + BLOCK + size)];
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
}
