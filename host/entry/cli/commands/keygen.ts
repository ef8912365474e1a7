import { keyName, writeKeyPair } from '../../../device/bundles/keys.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

interface KeygenOptions extends CommonOptions {
  output: string;
}

export async function keygen(options: KeygenOptions): Promise<void> {
  const [privateKey, publicKey] = [options.output, `${options.output}.pub`];
  const key = keyName(await writeKeyPair(privateKey, publicKey));
  terminal.result(options, { privateKey, publicKey, key }, [
    `Made the Ed25519 key ${key}`,
    `  private  ${privateKey}, for \`eegforge build --sign\`; keep it secret, and keep a copy`,
    `  public   ${publicKey}, for \`eegforge firmware --key\``,
  ]);
}
