import { InputError } from './errors.ts';

/** A checkout without Git LFS leaves a few lines of text in the place of each large file. */
export function refuseLfsPointer(bytes: Buffer, path: string): void {
  if (!/^version \S+git-lfs/.test(bytes.toString('latin1', 0, 64))) return;
  throw new InputError(
    `${path} is a Git LFS pointer, not the file itself. Run "git lfs pull", or check out with LFS.`,
  );
}
