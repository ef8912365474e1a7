// Detects a Git LFS pointer, which a checkout without LFS leaves in the place of a large file.

import { InputError } from './errors.ts';

export function refuseLfsPointer(bytes: Buffer, path: string): void {
  if (!/^version \S+git-lfs/.test(bytes.toString('latin1', 0, 64))) return;
  throw new InputError(
    `${path} is a Git LFS pointer, not the file itself. Run "git lfs pull", or check out with LFS.`,
  );
}
