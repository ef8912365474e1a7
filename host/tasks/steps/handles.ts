// Pairs each object that the library hands out with what stands behind it, which stays private.

import { InputError } from '../../support/errors.ts';
import { declareInputs, inputsSoFar } from '../../support/file-guard.ts';

export class Handles<Handle extends object, Content> {
  private readonly entries = new WeakMap<Handle, { content: Content; inputs: string[] }>();

  constructor(private readonly expected: string) {}

  /** The handle remembers the files that it was made from, so that no later task overwrites them. */
  wrap<Own extends Handle>(handle: Own, content: Content): Own {
    this.entries.set(handle, { content, inputs: inputsSoFar() });
    return Object.freeze(handle);
  }

  open(handle: Handle): Content {
    const entry = this.entries.get(handle);
    if (!entry) throw new InputError(`Expected ${this.expected}.`);
    declareInputs(entry.inputs);
    return entry.content;
  }
}
