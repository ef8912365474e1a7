// The signature block at the end of an image: its SHA-256 hash, and an optional Ed25519 signature.
// docs/internals/image.md gives the format.

import { createHash, type KeyObject, sign, verify } from 'node:crypto';
import { asBuffer, pack } from '../../support/bytes.ts';
import { damaged, decodeImage, encodeImage, type ImageContents, tooNew } from './image.ts';
import { fromRawKey, toRawKey } from './keys.ts';

const VERSION = 1;
const Scheme = { none: 0, ed25519: 1 };
const [DIGEST_AT, KEY_AT, SIGNATURE_AT, BLOCK_BYTES] = [8, 40, 72, 136];
/** The magic and the CRC are not hashed, because the CRC itself covers the signature block. */
const UNHASHED_BYTES = 8;
/** Signed before the digest, so that nothing else that the key signs can pass for an image. */
const PURPOSE = Buffer.from('eegforge image 1');

export const sha256 = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

const digestOf = (image: Uint8Array): Buffer =>
  sha256(image.subarray(UNHASHED_BYTES, -BLOCK_BYTES));

/** The block has a fixed size, so signing changes neither an image's hash nor whether it fits. */
export function encodeImageWithSignature(
  contents: ImageContents,
  privateKey?: KeyObject,
): Uint8Array {
  const block = Buffer.alloc(BLOCK_BYTES);
  const digest = digestOf(encodeImage(contents, block));
  block.set(pack([VERSION, privateKey ? Scheme.ed25519 : Scheme.none], digest));
  if (privateKey) {
    block.set(toRawKey(privateKey), KEY_AT);
    block.set(sign(null, Buffer.concat([PURPOSE, digest]), privateKey), SIGNATURE_AT);
  }
  return encodeImage(contents, block);
}

/** Checks the image's hash and signature, if it has them, and returns the signer's public key. */
export function checkSignature(image: Uint8Array, source: string): Uint8Array | undefined {
  const section = decodeImage(image, source).signature;
  if (!section) return undefined;
  const block = asBuffer(section);
  if (block.length >= 4 && block.readUInt32LE() > VERSION)
    throw tooNew(source, 'a newer signature format');
  const digest = block.subarray(DIGEST_AT, KEY_AT);
  if (block.length !== BLOCK_BYTES || !digest.equals(digestOf(image))) {
    throw damaged(source, "its image's hash is wrong");
  }
  if (block.readUInt32LE(4) === Scheme.none) return undefined;
  const key = block.subarray(KEY_AT, SIGNATURE_AT);
  const message = Buffer.concat([PURPOSE, digest]);
  if (!verify(null, message, fromRawKey(key), block.subarray(SIGNATURE_AT))) {
    throw damaged(source, 'its signature is wrong');
  }
  return key;
}

/** Whether `other` is an intact copy of `image` that has a different signer, or none. */
export function differsOnlyInSigner(image: Uint8Array, other: Uint8Array): boolean {
  try {
    const [signer, otherSigner] = [image, other].map((bytes) => checkSignature(bytes, 'An image'));
    return String(signer) !== String(otherSigner) && digestOf(image).equals(digestOf(other));
  } catch {
    return false;
  }
}
