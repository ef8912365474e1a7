/** About ten minutes of samples, and some 10 MB. */
const CAPACITY = 2 ** 14;

/** Hands items from callbacks to one consumer, in order. */
export class Inbox<Item> implements AsyncIterable<Item> {
  private readonly waiting: Item[] = [];
  private ending: { error: unknown } | undefined;
  private wake = (): void => undefined;

  /** A producer that can tell of a loss should then put no more. */
  get isFull(): boolean {
    return this.waiting.length >= CAPACITY;
  }

  put(item: Item): void {
    if (!this.ending) this.waiting.push(item);
    this.wake();
  }

  /** The consumer still gets what waits, and then the error if there is one. */
  end(error?: unknown): void {
    this.ending ??= { error };
    this.wake();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    while (!this.ending || this.waiting.length > 0) {
      if (this.waiting.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
      yield* this.waiting.splice(0);
    }
    if (this.ending.error !== undefined) throw this.ending.error;
  }
}
