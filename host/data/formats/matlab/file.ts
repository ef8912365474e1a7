import { InputError } from '../../../support/errors.ts';
import { damaged, FileBytes } from '../../arrays/bytes.ts';
import { HEADER_BYTES, readVersion5 } from './v5.ts';
import { readVersion73 } from './v73.ts';
import type { MatFields, MatOptions } from './value.ts';
import { declareInputs } from '../../../support/file-guard.ts';

/** The header's last four bytes: a version, then "MI" in the writer's byte order. */
const SIGNATURES = new Map<string, { version: '5' | '7.3'; littleEndian: boolean }>([
  ['\0\x01IM', { version: '5', littleEndian: true }],
  ['\x01\0MI', { version: '5', littleEndian: false }],
  ['\0\x02IM', { version: '7.3', littleEndian: true }],
]);

const signatureOf = (head: Buffer): string =>
  head.toString('latin1', HEADER_BYTES - 4, HEADER_BYTES);

export function matVersion(head: Buffer): string | undefined {
  return SIGNATURES.get(signatureOf(head))?.version;
}

/** True too for a file that is cut short within its header. */
export function isMatFile(head: Buffer): boolean {
  const text = head.toString('latin1', 0, HEADER_BYTES);
  return /^MATLAB \d\.\d MAT-file/.test(text) || (/^[ -~]{4}/.test(text) && !!matVersion(head));
}

/** Reads a file's structure, its text and its small arrays. `ArrayLoader` loads the others. */
export async function readMatFile(path: string, options: MatOptions = {}): Promise<MatFields> {
  declareInputs([path]);
  const file = await FileBytes.open(path);
  const head = await file.head();
  if (!isMatFile(head)) {
    throw new InputError(
      `${path} is not a MATLAB file of version 5 to 7.3. Copy or download it again.`,
    );
  }
  const signature = SIGNATURES.get(signatureOf(head));
  if (!signature) throw damaged(path, 'its header is incomplete');
  const { wanted = () => true, findMissing = false } = options;
  return signature.version === '5'
    ? readVersion5(file, signature.littleEndian, { wanted, findMissing })
    : readVersion73(file, { wanted, findMissing });
}
