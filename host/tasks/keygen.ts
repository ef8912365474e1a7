import { keyName, writeKeyPair } from '../device/bundles/keys.ts';
import type { OptionsOf } from './options/tasks.ts';
import { runTask } from './steps/run-task.ts';

export interface KeygenResult {
  /** The two files. */
  privateKey: string;
  publicKey: string;
  /** The key's name, as other results give it. */
  key: string;
}

/** Makes a pair of Ed25519 keys for signing bundles. It never replaces a file. */
export function keygen(given: OptionsOf<'keygen'> = {}): Promise<KeygenResult> {
  return runTask('keygen', given, async ({ output: privateKey }) => {
    const publicKey = `${privateKey}.pub`;
    return { privateKey, publicKey, key: keyName(await writeKeyPair(privateKey, publicKey)) };
  });
}
