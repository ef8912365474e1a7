import fc from 'fast-check';

/** Copies of a file with a few bytes changed, and now and then cut short. */
export function damagedCopies(original: Buffer, within = original.length) {
  const place = fc.noBias(fc.nat(within - 1));
  const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
  const edits = fc.array(fc.tuple(place, byte), { minLength: 1, maxLength: 4 });
  const length = fc.oneof({ arbitrary: fc.constant(original.length), weight: 5 }, place);
  return fc.tuple(edits, length).map(([changes, kept]) => {
    const copy = Buffer.from(original);
    for (const [at, value] of changes) copy[at] = value;
    return copy.subarray(0, kept);
  });
}
