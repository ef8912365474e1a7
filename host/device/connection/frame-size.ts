/** The error rate is a moving average over about this many bytes. */
const MEMORY_BYTES = 16384;
/** Aims at one error in four frames. Shorter frames would be mostly overhead and waiting. */
const FRAMES_PER_FAULT = 4;
const MIN_PAYLOAD_BYTES = 64;

export class FrameSize {
  private faults = 0;
  private bytes = 0;

  countBytes(bytes: number): void {
    const decay = Math.exp(-bytes / MEMORY_BYTES);
    this.faults *= decay;
    this.bytes = this.bytes * decay + bytes;
  }

  countFault(): void {
    this.faults++;
  }

  /** The payload size, up to `most`, that suits the line's recent error rate. */
  payloadBytes(most: number): number {
    if (this.faults === 0) return most;
    const suited = Math.floor(this.bytes / this.faults / FRAMES_PER_FAULT);
    return Math.min(Math.max(suited, MIN_PAYLOAD_BYTES), most);
  }
}
