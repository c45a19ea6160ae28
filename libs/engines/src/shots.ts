import { sum } from '@shotyard/linalg';
import type { Shots } from './backend.ts';

export function bytesPerShot(numBits: number): number {
  return Math.ceil(numBits / 8);
}

export function emptyShots(count: number, numBits: number): Shots {
  return { count, numBits, data: new Uint8Array(count * bytesPerShot(numBits)) };
}

/** Inverts the bit at `place` in each of the shots with these numbers. */
export function toggleBit({ data, numBits }: Shots, numbers: Uint32Array, place: number): void {
  const stride = bytesPerShot(numBits);
  for (let i = 0; i < numbers.length; i++) {
    data[numbers[i] * stride + (place >> 3)] ^= 1 << (place & 7);
  }
}

/** The setting of each shot. */
export function settingsOfShots(shotsPerSetting: readonly number[]): Int32Array {
  const settings = new Int32Array(sum(shotsPerSetting));
  let first = 0;
  shotsPerSetting.forEach((count, setting) => settings.fill(setting, first, (first += count)));
  return settings;
}
