import { isStandard, type Noise } from '@shotyard/circuit';
import { identity, type Matrix } from '@shotyard/linalg';
import { blockMatrix, inChainOrder } from '../block-matrix.ts';
import { isConstant, type Block } from '../blocks.ts';
import { canBe, effectOf, EITHER_BIT, isBit, type Known } from './known-states.ts';

/** How far an operator can raise bonds. */
export interface Reach {
  /** In ascending order. */
  readonly qubits: readonly number[];
  /** The most by which the bonds between each of them and the next are multiplied. */
  readonly ranks: readonly number[];
}

/** The matrix of a wider gate is not looked at. */
const WIDEST_EXAMINED = 4;

const RANK_TWO = new Set(['rxx', 'ryy', 'rzz', 'rzx', 'ecr']);

/** Whether a block on two qubits has just one gate on both, of a kind whose rank is at most 2. */
function isPlainlyRankTwo({ targets, calls }: Block): boolean {
  if (targets.length !== 2) return false;
  const joint = calls.filter(({ qubits }) => qubits.length === 2);
  const { gate } = joint[0];
  return joint.length === 1 && (!!gate.control || (isStandard(gate) && RANK_TWO.has(gate.name)));
}

/** Holds for any operator on the targets. Controls add at most 1, since they give 1 + P (U - 1). */
export function widestReach(targets: readonly number[], controls: readonly number[] = []): Reach {
  const qubits = controls.length > 0 ? targets.concat(controls).sort((a, b) => a - b) : targets;
  const ranks: number[] = [];
  for (let i = 0, passed = 0; i < qubits.length - 1; i++) {
    if (qubits[i] === targets[passed]) passed++;
    ranks.push(4 ** Math.min(passed, targets.length - passed, 20) + Number(controls.length > 0));
  }
  return { qubits, ranks };
}

/** Looks at no matrix and no state. */
export function quickReach(block: Block): Reach {
  const controls = block.controls.map(({ qubit }) => qubit);
  if (controls.length > 0 || !isPlainlyRankTwo(block)) return widestReach(block.targets, controls);
  return { qubits: block.targets, ranks: [2] };
}

/** The block's matrix, or two samples of it. Only standard gates are smooth in their angles. */
function samplesOf(block: Block): Matrix[] | undefined {
  const isFit = block.calls.every(
    ({ gate, params }) =>
      gate.matrix &&
      params.every((angle) =>
        typeof angle === 'number' ? Number.isFinite(angle) : isStandard(gate.control?.base ?? gate),
      ),
  );
  if (!isFit || block.targets.length > WIDEST_EXAMINED) return undefined;
  let drawn = 0;
  const freeValue = (): number => 1.3 + Math.sin(++drawn) / 2 + Math.sqrt(drawn) / 7;
  const sample = (): Matrix =>
    blockMatrix(block, (angle) => (typeof angle === 'number' ? angle : freeValue()));
  return isConstant(block) ? [sample()] : [sample(), sample()];
}

/** Follows what is known of each qubit through a circuit, to give each operator a tight reach. */
export class Knowledge {
  readonly of: Known[];

  constructor(known: Known[]) {
    this.of = known;
  }

  /** `isOptional` says that the block may also be skipped. Undefined if it always is. */
  afterBlock(block: Block, isOptional: boolean): Reach | undefined {
    const { targets } = block;
    const inDoubt: number[] = [];
    for (const { qubit, state } of block.controls) {
      const known = this.of[qubit];
      if (!isBit(known)) inDoubt.push(qubit);
      else if (!known.some((value) => canBe(value, state))) return undefined;
      else if (known.length > 1) isOptional = true;
    }
    if (inDoubt.length > 0) return this.#forget(widestReach(targets, inDoubt));
    if (targets.every((qubit) => !this.of[qubit])) {
      if (targets.length === 1) return widestReach(targets);
      if (isPlainlyRankTwo(block)) return { qubits: targets, ranks: [2] };
    }
    const samples = samplesOf(block);
    if (!samples) return this.#forget(widestReach(targets));
    return this.#examine([samples], targets, isOptional);
  }

  afterNoise({ channel, qubits }: Noise, isOptional: boolean): Reach | undefined {
    if (channel.paulis) {
      for (const qubit of qubits) this.of[qubit] = isBit(this.of[qubit]) ? EITHER_BIT : undefined;
      return undefined;
    }
    const targets = qubits.toSorted((a, b) => a - b);
    const isMoot = targets.length === 1 && !this.of[targets[0]];
    if (isMoot || targets.length > 2) return this.#forget(widestReach(targets));
    const operators = channel.kraus().map((kraus) => [inChainOrder(kraus, qubits)]);
    return this.#examine(operators, targets, isOptional);
  }

  #examine(operators: Matrix[][], qubits: readonly number[], isOptional: boolean): Reach {
    if (isOptional) operators.push([identity(2 ** qubits.length)]);
    const before = qubits.map((qubit) => this.of[qubit]);
    const { ranks, after } = effectOf(operators, before);
    qubits.forEach((qubit, i) => (this.of[qubit] = after[i]));
    return { qubits, ranks };
  }

  #forget(reach: Reach): Reach {
    for (const qubit of reach.qubits) this.of[qubit] = undefined;
    return reach;
  }
}
