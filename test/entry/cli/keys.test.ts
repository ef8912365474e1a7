import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { keyName, readPrivateKey, readPublicKey } from '../../../host/device/bundles/keys.ts';
import { checkSignature } from '../../../host/device/bundles/signature.ts';
import { hashedProbe } from '../../helpers/board/modules.ts';
import { expectRefusal, jsonOf } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const scratch = scratchFolder();
const path = join(scratch, 'team.key');
const made = await jsonOf(['keygen', '-o', path]);

function saved(content) {
  writeFileSync(join(scratch, 'saved'), content);
  return join(scratch, 'saved');
}

test('keygen makes a pair that signs, with a private file', async () => {
  expect(statSync(path).mode & 0o777).toBe(0o600);
  const signer = checkSignature(
    hashedProbe('native', { key: await readPrivateKey(path) }),
    'probe',
  );
  expect(keyName(signer)).toBe(made.key);
  for (const file of [path, made.publicKey]) expect(await readPublicKey(file)).toEqual(signer);
});

test('no key is written over, and keygen leaves no half of a pair', async () => {
  const before = readFileSync(path, 'utf8');
  await expectRefusal(['keygen', '-o', path], 2, /team.key exists/);
  await expectRefusal(['build', 'a.model', '--board', 'pico', '-o', path], 2, /is a private key/);
  expect(readFileSync(path, 'utf8')).toBe(before);
  const other = join(scratch, 'other');
  writeFileSync(`${other}.pub`, 'kept');
  await expectRefusal(['keygen', '-o', other], 2, /other.pub exists/);
  expect([existsSync(other), readFileSync(`${other}.pub`, 'utf8')]).toEqual([false, 'kept']);
});

test('a key is read however it was saved', async () => {
  const pem = readFileSync(path, 'utf8');
  for (const content of [
    `\ufeff${pem.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\ufeff${pem}`, 'utf16le'),
    `Our key\n  ${pem.replaceAll('\n', ' ')}`,
  ]) {
    expect(keyName(await readPublicKey(saved(content)))).toBe(made.key);
  }
});

test('what cannot sign is named for what it is', async () => {
  const form = { format: 'pem', type: 'pkcs8' };
  const locked = { ...form, cipher: 'aes-128-cbc', passphrase: 'secret' };
  for (const [content, message] of [
    [readFileSync(made.publicKey), /is a public key/],
    [generateKeyPairSync('x25519').privateKey.export(form), /for x25519, not Ed25519/],
    [(await readPrivateKey(path)).export(locked), /passphrase/],
    [readFileSync(path, 'utf8').repeat(2), /several keys/],
    ['', /holds no key/],
  ]) {
    await expect(readPrivateKey(saved(content))).rejects.toThrow(message);
  }
});
