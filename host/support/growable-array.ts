/** Numbers whose count is not known until the last is read. */
export class GrowableArray {
  private length = 0;
  private buffer = new Float64Array(256);

  push(value: number): void {
    if (this.length === this.buffer.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.length++] = value;
  }

  /** Gives up the spare room. */
  finish(): Float64Array {
    const values = this.buffer.slice(0, this.length);
    [this.buffer, this.length] = [new Float64Array(1), 0];
    return values;
  }
}
