/** A Float64Array that can be appended to, for values whose count is not known in advance. */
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

  /** The values in an array of their exact length. This one is left empty. */
  finish(): Float64Array {
    const values = this.buffer.slice(0, this.length);
    [this.buffer, this.length] = [new Float64Array(1), 0];
    return values;
  }
}
