/** Faults older than about this many bytes are forgotten. */
const MEMORY_BYTES = 16384;
/** About three frames in four then get through. Shorter ones would be mostly framing and waiting. */
const FRAMES_PER_FAULT = 4;
const MIN_PAYLOAD_BYTES = 64;

/** Finds a size of payload that suits how often the line loses or damages a byte. */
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

  payloadBytes(most: number): number {
    if (this.faults === 0) return most;
    const suited = Math.floor(this.bytes / this.faults / FRAMES_PER_FAULT);
    return Math.min(Math.max(suited, MIN_PAYLOAD_BYTES), most);
  }
}
