import { evaluateAngle, type Noise } from '@shotyard/circuit';
import { adjoint, multiply, zeros, type Matrix } from '@shotyard/linalg';
import type { NoiseChannel } from '@shotyard/quantum';
import type { BranchState, Outcome } from '../dynamic/branch-state.ts';
import { oddsOf } from '../dynamic/noise-odds.ts';
import type { GateRun } from '../dynamic/steps.ts';
import { applyOperator, type Operator } from './apply-operator.ts';
import { blockMatrix, inChainOrder } from './block-matrix.ts';
import { isConstant, type Block } from './blocks.ts';
import { BASIS_TENSORS, type Chain } from './chain.ts';
import { overlap } from './kernels/rows.ts';
import type { Plan } from './plan.ts';
import { reducedState } from './reduced-state.ts';

/** A smaller chance is taken as rounding. */
const LEAST_CHANCE = 1e-14;

/** The matrices of wider blocks are too large to keep. */
const WIDEST_KEPT = 2;

const constantOperators = new WeakMap<Block, Operator>();
const effects = new WeakMap<NoiseChannel, readonly Matrix[]>();

/** K^dagger K for each Kraus operator K. */
function effectsOf(channel: NoiseChannel): readonly Matrix[] {
  const known = effects.get(channel) ?? channel.kraus().map((k) => multiply(adjoint(k), k));
  effects.set(channel, known);
  return known;
}

function withoutRounding(weights: readonly number[]): number[] {
  const kept = weights.map((weight) => (weight < LEAST_CHANCE ? 0 : weight));
  const total = kept.reduce((sum, weight) => sum + weight);
  return kept.map((weight) => weight / total);
}

/** A chain as the walker of branches sees it, for one row of parameters. */
export class ChainState implements BranchState<ChainState> {
  readonly chain: Chain;
  readonly #plan: Plan;
  readonly #values: Float64Array;

  constructor(chain: Chain, plan: Plan, values: Float64Array) {
    this.chain = chain;
    this.#plan = plan;
    this.#values = values;
  }

  apply(run: GateRun, bits: Uint8Array): void {
    for (const block of this.#plan.blocks(run)) {
      applyOperator(this.chain, constantOperators.get(block) ?? this.#operatorFor(block, bits));
    }
  }

  chanceOfOne(qubit: number): number {
    const site = this.#plan.siteOf[qubit];
    if (!this.chain.isAlone(site)) this.chain.moveCentre(site);
    return withoutRounding(this.chain.weights(site))[1];
  }

  collapse(qubit: number, outcome: Outcome, _chance: number, left: Outcome): void {
    const matrix = zeros(2);
    matrix.data[4 * left + 2 * outcome] = 1;
    this.#project(matrix, [qubit]);
  }

  resetIfUnentangled(qubit: number): boolean {
    const site = this.#plan.siteOf[qubit];
    if (this.chain.isAlone(site)) this.chain.tensors[site] = BASIS_TENSORS[0];
    return this.chain.isAlone(site);
  }

  krausChances({ channel, qubits }: Noise): readonly number[] {
    const { data } = reducedState(this.chain, this.#sitesOf(qubits));
    return withoutRounding(effectsOf(channel).map((effect) => overlap(effect.data, data)));
  }

  applyKraus({ channel, qubits }: Noise, index: number): void {
    this.#project(inChainOrder(channel.kraus()[index], qubits), qubits);
  }

  applyUsualKraus(noise: Noise): void {
    this.applyKraus(noise, oddsOf(noise.channel).usual);
  }

  copy(): ChainState {
    return new ChainState(this.chain.copy(), this.#plan, this.#values);
  }

  free(): void {
    this.chain.tensors.length = 0;
  }

  #sitesOf(qubits: readonly number[]): number[] {
    return qubits.map((qubit) => this.#plan.siteOf[qubit]);
  }

  #project(matrix: Matrix, qubits: readonly number[]): void {
    const targets = this.#sitesOf(qubits).sort((a, b) => a - b);
    applyOperator(this.chain, { matrix, targets, controls: [], isUnitary: false });
  }

  #operatorFor(block: Block, bits: Uint8Array): Operator {
    const { siteOf, keepsBlocks } = this.#plan;
    const operator = {
      matrix: blockMatrix(block, (angle) => evaluateAngle(angle, this.#values, bits)),
      targets: this.#sitesOf(block.targets),
      controls: block.controls.map(({ qubit, state }) => ({ site: siteOf[qubit], state })),
      isUnitary: true,
    };
    const isKept = keepsBlocks && block.targets.length <= WIDEST_KEPT && isConstant(block);
    if (isKept) constantOperators.set(block, operator);
    return operator;
  }
}
