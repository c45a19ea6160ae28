import type { Known } from './known-states.ts';
import type { Reach } from './reach.ts';

/** Upper bounds on the Schmidt ranks of a chain. Cut c lies just before site c. */
export class BondBounds {
  readonly now: Float64Array;
  /** The most that each has been. */
  readonly peaks: Float64Array;
  highest = 1;
  readonly #siteOf: Int32Array;
  /** A site's bonds differ by at most this factor: 1 if it is unentangled, and otherwise 2. */
  readonly #spread: Uint8Array;
  /** The rough growth so far of cut c, in bits, is the sum of the entries up to c. */
  readonly #growthSteps: Float64Array;

  constructor(width: number, siteOf: Int32Array) {
    this.now = new Float64Array(width + 1).fill(1);
    this.peaks = this.now.slice();
    this.#siteOf = siteOf;
    this.#spread = new Uint8Array(width).fill(1);
    this.#growthSteps = new Float64Array(width + 1);
  }

  /** `known` is by qubit, and says how things stand afterwards. */
  raise({ qubits, ranks }: Reach, known: readonly Known[]): void {
    const { now, peaks } = this;
    const spread = this.#spread;
    const sites = qubits.map((qubit) => this.#siteOf[qubit]);
    sites.forEach((site, i) => (spread[site] = known[qubits[i]] ? 1 : 2));
    ranks.forEach((rank, i) => {
      for (let cut = sites[i] + 1; cut <= sites[i + 1]; cut++) {
        now[cut] = Math.min(now[cut] * rank, now[cut - 1] * spread[cut - 1]);
      }
    });
    for (let cut = sites.at(-1)!; cut > sites[0]; cut--) {
      now[cut] = Math.min(now[cut], now[cut + 1] * spread[cut]);
      peaks[cut] = Math.max(peaks[cut], now[cut]);
      this.highest = Math.max(this.highest, now[cut]);
    }
  }

  /** A measured qubit has the same bond on both sides, and that may lower those beyond. */
  release(qubit: number): void {
    const { now } = this;
    const spread = this.#spread;
    const site = this.#siteOf[qubit];
    spread[site] = 1;
    for (let at = site; now[at + 1] > now[at] * spread[at]; at++)
      now[at + 1] = now[at] * spread[at];
    for (let at = site; now[at] > now[at + 1] * spread[at]; at--)
      now[at] = now[at + 1] * spread[at];
  }

  /** Takes the same time however far apart the qubits are. Only `finalBits` may follow. */
  raiseRoughly({ qubits, ranks }: Reach, isRepeated: boolean): void {
    ranks.forEach((rank, i) => {
      const bits = isRepeated ? this.now.length : Math.ceil(Math.log2(rank));
      this.#growthSteps[this.#siteOf[qubits[i]] + 1] += bits;
      this.#growthSteps[this.#siteOf[qubits[i + 1]] + 1] -= bits;
    });
  }

  /** log2 of the most that each bond ever is. */
  finalBits(): Float64Array {
    let growth = 0;
    const bits = this.now.map((bond, cut) => Math.log2(bond) + (growth += this.#growthSteps[cut]));
    for (let cut = 1; cut < bits.length; cut++) bits[cut] = Math.min(bits[cut], bits[cut - 1] + 1);
    for (let cut = bits.length - 2; cut > 0; cut--)
      bits[cut] = Math.min(bits[cut], bits[cut + 1] + 1);
    return bits.map((own, cut) => Math.max(own, Math.log2(this.peaks[cut])));
  }
}
