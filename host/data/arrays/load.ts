import { damaged, FileBytes, InflatedBytes } from './bytes.ts';
import { withHdf5 } from './hdf5.ts';
import { bytesOf, decodeInto, viewOf, type Extent, type StoredMatrix } from './numbers.ts';

/** Elements are padded to this many bytes. */
const PADDING = 8;
/** Interleaved channels are separated a block at a time, while it is in the processor's cache. */
const BLOCK_SAMPLES = 512;

/**
 * Loads arrays whose place in a file is known, and caches the last extent. A compressed variable is
 * inflated once if its extents are loaded in order, and again from its start for each step back.
 */
export class ArrayLoader {
  private held?: { key: string; bytes: Buffer };
  private cursor?: { start: number; source: InflatedBytes };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly path: string) {}

  bytes(extent: Extent): Promise<Buffer> {
    // Loads are queued, since they share the cursor.
    const loading = this.queue.then(async () => {
      const key = JSON.stringify(extent);
      if (this.held?.key !== key) {
        this.held = undefined;
        this.held = { key, bytes: await this.load(extent) };
      }
      return this.held.bytes;
    });
    this.queue = loading.then(
      () => undefined,
      () => (this.cursor = undefined),
    );
    return loading;
  }

  /** The first `count` channels. They share no memory with the loader. */
  async channels(matrix: StoredMatrix, count: number): Promise<Float64Array[]> {
    const { type, firstByte, samples, channelStride, sampleStride } = matrix;
    const bytes = await this.bytes(matrix.extent);
    const last = (count - 1) * channelStride + (samples - 1) * sampleStride;
    if (firstByte + (last + 1) * bytesOf(type) > bytes.length) {
      throw damaged(this.path, 'an array holds fewer values than its shape needs');
    }
    const view = viewOf(bytes);
    const channels = Array.from({ length: count }, () => new Float64Array(samples));
    for (let start = 0; start < samples; start += BLOCK_SAMPLES) {
      channels.forEach((values, channel) => {
        const first = firstByte + (channel * channelStride + start * sampleStride) * bytesOf(type);
        const block = values.subarray(start, start + BLOCK_SAMPLES);
        decodeInto(block, view, matrix, { first, stride: sampleStride });
      });
    }
    return channels;
  }

  private async load(extent: Extent): Promise<Buffer> {
    if (extent.store === 'hdf5') return withHdf5(this.path, (file) => file.bytes(extent.name));
    const { offset, length } = extent;
    const file = await FileBytes.open(this.path);
    if (extent.store === 'plain') return file.read(offset, length);
    if (extent.store === 'utf8') return utf8ToLatin1(await file.read(offset, length));

    const { start, inflatedLength } = extent.stream;
    if (this.cursor?.start !== start || this.cursor.source.position > offset) {
      this.cursor?.source.close();
      this.cursor = { start, source: new InflatedBytes(file, start, extent.stream.length) };
    }
    const bytes = await this.cursor.source.read(offset, length);
    if (offset + length + PADDING > inflatedLength) await this.cursor.source.finish(inflatedLength);
    return bytes;
  }
}

/** Converts in place, since going through a string would triple the memory. */
function utf8ToLatin1(bytes: Buffer): Buffer {
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const lead = bytes[at];
    bytes[length++] = lead < 0x80 ? lead : (lead << 6) | (bytes[++at] & 0x3f);
  }
  return bytes.subarray(0, length);
}
