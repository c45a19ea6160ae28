import { bytesPerShot, type Shots } from '@shotyard/engines';

/** Gets an outcome as the bytes from `bytes[at]` on, laid out as a shot. They may change afterwards. */
export type OutcomeVisitor = (bytes: Uint8Array, at: number, count: number) => void;

const WIDEST_HISTOGRAM = 24;
/** Below this many shots, comparing them is quicker than going through 256 buckets. */
const FEW_SHOTS = 24;

function tallyByHistogram({ count, numBits, data }: Shots, visit: OutcomeVisitor): void {
  const width = bytesPerShot(numBits);
  const histogram = new Uint32Array(2 ** numBits);
  for (let at = 0; at < count * width; at += width) {
    let outcome = data[at];
    for (let byte = 1; byte < width; byte++) outcome |= data[at + byte] << (8 * byte);
    histogram[outcome]++;
  }
  const bytes = new Uint8Array(width);
  for (let outcome = 0; outcome < histogram.length; outcome++) {
    if (histogram[outcome] === 0) continue;
    for (let byte = 0; byte < width; byte++) bytes[byte] = outcome >> (8 * byte);
    visit(bytes, 0, histogram[outcome]);
  }
}

/** A radix sort of the shots' offsets, most significant byte first. */
class SortingTally {
  readonly #data: Uint8Array;
  readonly #visit: OutcomeVisitor;
  readonly #order: Uint32Array;
  readonly #scratch: Uint32Array;
  /** Fetching a shot's byte mostly misses the cache, so it is done once for both passes. */
  readonly #buckets: Uint8Array;
  /** Triples of start, end and byte: ranges of `order` that agree above that byte, lowest on top. */
  readonly #pending: number[];
  readonly #edges = new Uint32Array(256);

  constructor({ count, numBits, data }: Shots, visit: OutcomeVisitor) {
    const width = bytesPerShot(numBits);
    this.#data = data;
    this.#visit = visit;
    this.#order = new Uint32Array(count);
    for (let shot = 0; shot < count; shot++) this.#order[shot] = shot * width;
    this.#scratch = new Uint32Array(count);
    this.#buckets = new Uint8Array(count);
    this.#pending = count > 0 ? [0, count, width - 1] : [];
  }

  run(): void {
    while (this.#pending.length > 0) {
      const byte = this.#pending.pop()!;
      const end = this.#pending.pop()!;
      const start = this.#pending.pop()!;
      if (byte < 0) this.#visit(this.#data, this.#order[start], end - start);
      else if (end - start < FEW_SHOTS) this.#finishFew(start, end, byte);
      else this.#distribute(start, end, byte);
    }
  }

  #distribute(start: number, end: number, byte: number): void {
    const data = this.#data;
    const order = this.#order;
    const scratch = this.#scratch;
    const buckets = this.#buckets;
    const edges = this.#edges;
    edges.fill(0);
    for (let i = start; i < end; i++) buckets[i] = data[order[i] + byte];
    for (let i = start; i < end; i++) edges[buckets[i]]++;
    for (let bucket = 255, top = end; bucket >= 0; bucket--) {
      const size = edges[bucket];
      if (size > 0) this.#pending.push(top - size, top, byte - 1);
      if (size === end - start) return;
      edges[bucket] = top -= size;
    }
    for (let i = start; i < end; i++) scratch[edges[buckets[i]]++] = order[i];
    order.set(scratch.subarray(start, end), start);
  }

  #compare(left: number, right: number, highest: number): number {
    for (let byte = highest; byte >= 0; byte--) {
      const difference = this.#data[left + byte] - this.#data[right + byte];
      if (difference !== 0) return difference;
    }
    return 0;
  }

  #finishFew(start: number, end: number, byte: number): void {
    const order = this.#order;
    for (let i = start + 1; i < end; i++) {
      const shot = order[i];
      let to = i;
      for (; to > start && this.#compare(order[to - 1], shot, byte) > 0; to--) {
        order[to] = order[to - 1];
      }
      order[to] = shot;
    }
    for (let first = start, i = start + 1; i <= end; i++) {
      if (i < end && this.#compare(order[first], order[i], byte) === 0) continue;
      this.#visit(this.#data, order[first], i - first);
      first = i;
    }
  }
}

/** Visits each distinct outcome once, in ascending order, with the number of shots that gave it. */
export function tally(shots: Shots, visit: OutcomeVisitor): void {
  const isDense = shots.numBits <= WIDEST_HISTOGRAM && 2 ** shots.numBits <= 16 * shots.count + 256;
  if (isDense) tallyByHistogram(shots, visit);
  else new SortingTally(shots, visit).run();
}
