import { InputError } from '../../support/errors.ts';

/** Pairs what the library hands out with what stands behind it, which stays private. */
export class Handles<Outer extends object, Inner> {
  private readonly inner = new WeakMap<Outer, Inner>();

  constructor(private readonly expected: string) {}

  wrap(outer: Outer, inner: Inner): Outer {
    this.inner.set(outer, inner);
    return Object.freeze(outer);
  }

  open(outer: Outer): Inner {
    const inner = this.inner.get(outer);
    if (inner === undefined) throw new InputError(`Expected ${this.expected}.`);
    return inner;
  }
}
