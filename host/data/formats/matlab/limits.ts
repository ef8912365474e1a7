// Limits on a MAT-file's nesting, variables and inflated size.

import { InputError } from '../../../support/errors.ts';

export const MAX_DEPTH = 32;
const MAX_VARIABLES = 4096;
const MAX_ELEMENTS = 1_000_000;
/** EEG deflates by less than 10 times. The allowance is for small files of constant arrays. */
const MAX_INFLATION = 200;
const INFLATION_ALLOWANCE_BYTES = 256_000_000;

/** Counts what a file claims to hold, so that an excess is refused before it is read. */
export class Limits {
  private variables = 0;
  private elements = 0;
  private bytes = 0;

  constructor(
    readonly path: string,
    private readonly fileBytes: number,
  ) {}

  checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) this.refuse(`nests cells and structs over ${MAX_DEPTH} deep`);
  }

  addVariable(): void {
    if (++this.variables > MAX_VARIABLES) this.refuse(`has over ${MAX_VARIABLES} variables`);
  }

  addElements(count: number): void {
    this.elements += count;
    if (this.elements > MAX_ELEMENTS) this.refuse(`has over ${MAX_ELEMENTS} cells and fields`);
  }

  addInflated(bytes: number): void {
    const limit = INFLATION_ALLOWANCE_BYTES + MAX_INFLATION * this.fileBytes;
    this.bytes += bytes;
    if (this.bytes <= limit) return;
    this.refuse(`would inflate to ${this.bytes} bytes, and the limit at its size is ${limit}`);
  }

  private refuse(problem: string): never {
    throw new InputError(
      `${this.path} ${problem}. Check that it is the right file, or save the EEG by itself.`,
    );
  }
}
