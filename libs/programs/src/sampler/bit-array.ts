import { bytesPerShot, type Shots } from '@shotyard/engines';

/**
 * Bits `first` to `first + size - 1` of every shot, as in Qiskit's `BitArray`: a big-endian integer
 * in as few bytes as hold it.
 */
export function bitArray({ count, numBits, data }: Shots, first: number, size: number): Uint8Array {
  const shotWidth = bytesPerShot(numBits);
  const width = bytesPerShot(size);
  if (size === numBits && width === 1) return data;

  const result = new Uint8Array(count * width);
  const shift = first & 7;
  const topMask = 0xff >> (8 * width - size);
  for (let shot = 0; shot < count; shot++) {
    const from = shot * shotWidth + (first >> 3);
    const to = shot * width;
    for (let byte = 0; byte < width; byte++) {
      // The top byte may take in bits of the next register or shot, which its mask removes.
      const next = from + byte + 1 < data.length ? data[from + byte + 1] : 0;
      result[to + width - 1 - byte] = (data[from + byte] | (next << 8)) >> shift;
    }
    if (width > 0) result[to] &= topMask;
  }
  return result;
}
