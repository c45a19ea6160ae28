import { bricks, type Block, type Brick } from '@shotyard/datasets';
import type { PauliString } from '@shotyard/quantum';
import { applyBrick } from './brick-rotations.ts';
import { LightCone, type Network } from './light-cone.ts';

const SECONDS_PER_BRICK = 4e-7;
const OUTCOME_WEIGHTS = [
  [1, 0, 0, 1],
  [1, 0, 0, -1],
];

interface Support {
  readonly cone: LightCone;
  /** The eigenvalue of the measurement channel for Pauli strings on these qubits. */
  readonly eigenvalue: number;
}

/**
 * The chance that a string ends as one of I and Z alone. A Haar-random gate on two qubits takes any
 * of the 15 strings but the identity to each of them alike: 3 on either qubit alone, and 9 on both.
 */
function eigenvalueOf(cone: LightCone, qubits: readonly number[]): number {
  return cone.contract({
    size: 2,
    start: (qubit) => Number(qubits.includes(qubit)),
    apply(brick, chances) {
      if (brick.qubits.length === 1) return;
      const share = (chances[1] + chances[2] + chances[3]) / 5;
      chances.set([share, share, 3 * share], 1);
    },
    weights: () => [1, 1 / 3],
  });
}

/**
 * The brickwork's measurement channel only scales each Pauli string, by a number that depends on
 * where it acts. So its inverse is exact, and a shot estimates P as <s| U P U^dagger |s> over that.
 */
export class ShallowShadows {
  readonly #bricks: readonly Brick[];
  readonly #supports = new Map<string, Support>();
  readonly #turns: Float64Array;

  constructor(numQubits: number, depth: number) {
    this.#bricks = bricks(numQubits, depth);
    this.#turns = new Float64Array(2 * (this.#bricks.at(-1)!.firstAngle + 15));
  }

  eigenvalue(qubits: readonly number[]): number {
    return this.#support(qubits).eigenvalue;
  }

  /** For one string and one setting. */
  seconds(qubits: readonly number[], shots: number): number {
    const { cone } = this.#support(qubits);
    const contractions = Math.min(shots, 2 ** cone.qubits.length);
    return SECONDS_PER_BRICK * (cone.bricks.length + contractions * cone.work + shots);
  }

  /** The mean over a setting's shots. */
  estimate({ letters, qubits }: PauliString, block: Block, setting: number): number {
    const { cone, eigenvalue } = this.#support(qubits);
    this.#readAngles(cone, block, setting);
    const shots = block.form.shotsPerSetting;
    const starts = new Map(qubits.map((qubit, i) => [qubit, 'IXYZ'.indexOf(letters[i])]));
    let shot = 0;
    const network: Network = {
      size: 4,
      start: (qubit) => starts.get(qubit) ?? 0,
      apply: (brick, values) =>
        applyBrick(values, brick.qubits.length, this.#turns, brick.firstAngle),
      weights: (qubit) => OUTCOME_WEIGHTS[block.outcome(setting * shots + shot, qubit)],
    };
    // Shots that agree within the cone have one value.
    const patterns = new Int32Array(shots).map((_, i) => i);
    if (cone.qubits.length <= 31) block.readOutcomes(setting, cone.qubits, patterns);
    const known = new Map<number, number>();
    let total = 0;
    for (; shot < shots; shot++) {
      const value = known.get(patterns[shot]) ?? cone.contract(network);
      known.set(patterns[shot], value);
      total += value;
    }
    return total / shots / eigenvalue;
  }

  #readAngles(cone: LightCone, { numbers, numbersPerSetting }: Block, setting: number): void {
    for (const { qubits, firstAngle } of cone.bricks) {
      for (let i = firstAngle; i < firstAngle + (qubits.length === 1 ? 3 : 15); i++) {
        const angle = numbers[setting * numbersPerSetting + i];
        this.#turns[2 * i] = Math.cos(angle);
        this.#turns[2 * i + 1] = Math.sin(angle);
      }
    }
  }

  #support(qubits: readonly number[]): Support {
    const key = qubits.join();
    let support = this.#supports.get(key);
    if (!support) {
      const cone = new LightCone(this.#bricks, qubits);
      support = { cone, eigenvalue: eigenvalueOf(cone, qubits) };
      this.#supports.set(key, support);
    }
    return support;
  }
}
