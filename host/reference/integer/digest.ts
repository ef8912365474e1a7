/** The digest that a tracing module keeps of a stage's samples: xor, multiply, rotate. */
export function extendDigest(digest: number, samples: Int32Array): number {
  for (const sample of samples) {
    const mixed = Math.imul(digest ^ sample, 0x01000193);
    digest = (mixed << 13) | (mixed >>> 19);
  }
  return digest;
}
