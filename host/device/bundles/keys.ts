// Ed25519 keys, in the PEM files that OpenSSL also reads and writes.

import {
  createHash,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
} from 'node:crypto';
import { mkdir, open, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, systemErrorCode } from '../../support/errors.ts';
import { fileError, readFileWithin } from '../../support/files.ts';

const MAX_KEY_FILE_BYTES = 65536;
const OWNER_ONLY = 0o600;
const MAKE_ONE = 'Make one with `eegforge keygen`';

/** The 32 bytes of the public key, which is all that a board holds. */
export function toRawKey(key: KeyObject): Uint8Array {
  return Buffer.from(key.export({ format: 'jwk' }).x as string, 'base64url');
}

export function fromRawKey(raw: Uint8Array): KeyObject {
  const x = Buffer.from(raw).toString('base64url');
  return createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
}

/** A fingerprint of a public key, short enough to compare by eye. */
export function keyName(raw: Uint8Array): string {
  return createHash('sha256').update(raw).digest('hex').slice(0, 16);
}

/** Writes both files or neither, never overwrites a file, and returns the raw public key. */
export async function writeKeyPair(privatePath: string, publicPath: string): Promise<Uint8Array> {
  const { privateKey, publicKey } = generateKeyPairSync('ed25519');
  await create(privatePath, privateKey.export({ format: 'pem', type: 'pkcs8' }), OWNER_ONLY);
  try {
    await create(publicPath, publicKey.export({ format: 'pem', type: 'spki' }));
  } catch (error) {
    await rm(privatePath);
    throw error;
  }
  return toRawKey(publicKey);
}

async function create(path: string, content: string | Buffer, mode?: number): Promise<void> {
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw fileError('write', path, error);
  });
  const file = await open(path, 'wx', mode).catch((error: unknown) => {
    if (systemErrorCode(error) !== 'EEXIST') throw fileError('write', path, error);
    throw new InputError(
      `${path} exists, and has been left as it is: boards may trust that key. Choose another name.`,
    );
  });
  try {
    await file.writeFile(content);
    await file.sync();
  } catch (error) {
    await rm(path, { force: true });
    throw fileError('write', path, error);
  } finally {
    await file.close();
  }
}

export async function readPrivateKey(path: string): Promise<KeyObject> {
  const pem = await readPem(path);
  if (pem.includes('PUBLIC KEY-----') && !pem.includes('PRIVATE KEY-----')) {
    throw new InputError(`${path} is a public key, which cannot sign. Name the private key.`);
  }
  return parse(path, () => createPrivateKey(pem));
}

/** Accepts the file of the private key as well as that of the public key. */
export async function readPublicKey(path: string): Promise<Uint8Array> {
  const pem = await readPem(path);
  return toRawKey(parse(path, () => createPublicKey(pem)));
}

/** Extracts the PEM blocks, whatever encoding and line breaks they were saved with. */
async function readPem(path: string): Promise<string> {
  const bytes = await readFileWithin(path, MAX_KEY_FILE_BYTES);
  // PEM is ASCII, so dropping the zero bytes also decodes UTF-16.
  const text = bytes.toString('latin1').replaceAll('\0', '');
  if (text.includes('BEGIN ENCRYPTED')) {
    throw new InputError(
      `${path} needs a passphrase. Decrypt it with \`openssl pkey\`, and name the result.`,
    );
  }
  const blocks = [...text.matchAll(/(-----BEGIN [A-Z ]+-----)([^-]*)(-----END [A-Z ]+-----)/g)];
  if (new Set(blocks.map(([, begin]) => begin)).size < blocks.length) {
    throw new InputError(`${path} holds several keys. Keep each in a file of its own.`);
  }
  return blocks.flatMap(([, begin, body, end]) => [begin, body.replace(/\s/g, ''), end]).join('\n');
}

function parse(path: string, read: () => KeyObject): KeyObject {
  let key: KeyObject;
  try {
    key = read();
  } catch (cause) {
    throw new InputError(`${path} holds no key in PEM form. ${MAKE_ONE}.`, { cause });
  }
  if (key.asymmetricKeyType === 'ed25519') return key;
  throw new InputError(`${path} is a key for ${key.asymmetricKeyType}, not Ed25519. ${MAKE_ONE}.`);
}
