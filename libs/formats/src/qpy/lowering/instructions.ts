import { call, type Operation } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { damaged, deeper, fail, placed } from '../fault.ts';
import { lowerClifford } from '../library/clifford.ts';
import { controlStates } from '../library/gate-request.ts';
import { lowerPauliMeasurement } from '../library/pauli-products.ts';
import { lowerInitialize, lowerIsometry, lowerStatePreparation } from '../library/states.ts';
import { lowerVChain } from '../library/v-chain.ts';
import type { CircuitRecord, Instruction } from '../records/records.ts';
import { conditionOf, storeOf } from './classical.ts';
import { lowerBox, lowerIf, lowerSwitch, lowerWhile } from './control-flow.ts';
import { lowerDelay } from './delay.ts';
import { lowerFor } from './for-loop.ts';
import { gateOf, placeOf } from './gates.ts';
import { emit, markUsed, type Scope } from './scope.ts';

/** Where an instruction acts, in the qubits and bits of the whole circuit. */
export interface Site {
  readonly scope: Scope;
  readonly qubits: readonly number[];
  readonly bits: readonly number[];
}

type Lowering = (instruction: Instruction, site: Site) => void;

const STEPS_PER_INSTRUCTION = 4;

const only = (indices: readonly number[]): number =>
  indices.length === 1 ? indices[0] : damaged('an instruction has the wrong number of operands');

function jump(kind: 'break' | 'continue', { scope }: Site): void {
  if (!scope.jumps) fail(`A "${kind}" must be inside a loop.`);
  for (const operation of scope.jumps[kind]) emit(scope, operation);
}

/** What is no gate, or is the same as Qiskit's only from |0> or up to a phase. */
const LOWERINGS = new Map(
  Object.entries<Lowering>({
    Measure: (_, { scope, qubits, bits }) =>
      emit(scope, { kind: 'measure', qubit: only(qubits), bit: only(bits) }),
    Reset: (_, { scope, qubits }) => emit(scope, { kind: 'reset', qubit: only(qubits) }),
    Barrier: (_, { scope, qubits }) => {
      if (qubits.length > 0) emit(scope, { kind: 'barrier', qubits });
    },
    Delay: lowerDelay,
    Store: (instruction, { scope }) => emit(scope, storeOf(instruction, scope)),
    IfElseOp: lowerIf,
    WhileLoopOp: lowerWhile,
    ForLoopOp: lowerFor,
    SwitchCaseOp: lowerSwitch,
    BoxOp: lowerBox,
    BreakLoopOp: (_, site) => jump('break', site),
    ContinueLoopOp: (_, site) => jump('continue', site),
    Initialize: lowerInitialize,
    StatePreparation: lowerStatePreparation,
    Isometry: lowerIsometry,
    Clifford: lowerClifford,
    MCXVChain: lowerVChain,
    PauliProductMeasurement: lowerPauliMeasurement,
  }),
);

export const hasOwnLowering = (name: string): boolean => LOWERINGS.has(name);

function lowerAt(instruction: Instruction, site: Site): void {
  const { scope, qubits } = site;
  const made = gateOf(instruction, scope);
  if (made) return emit(scope, call(made.gate, qubits, made.params));
  const custom = scope.record.customs.get(instruction.name);
  if (custom?.kind !== 'defined') return LOWERINGS.get(instruction.name)!(instruction, site);

  const states = controlStates(custom, qubits.length);
  const flips = states.flatMap((state, i) => (state === 0 ? [call('x', [qubits[i]])] : []));
  flips.forEach((flip) => emit(scope, flip));
  lowerInside(custom.definition, site, { jumps: undefined });
  flips.forEach((flip) => emit(scope, flip));
}

function lowerInstruction(instruction: Instruction, scope: Scope): void {
  const { name, condition, qubits, clbits } = instruction;
  scope.build.work.spend(STEPS_PER_INSTRUCTION + qubits.length + clbits.length);
  const site = {
    scope,
    qubits: qubits.map((qubit) => scope.qubits[qubit]),
    bits: clbits.map((clbit) => scope.bits[clbit]),
  };
  if (!condition || name === 'IfElseOp' || name === 'WhileLoopOp')
    return lowerAt(instruction, site);
  // Before Qiskit 2, any instruction could have a condition.
  const then: Operation[] = [];
  lowerAt(instruction, { ...site, scope: { ...scope, block: then } });
  markUsed(scope.build, site.qubits);
  emit(scope, { kind: 'if', condition: conditionOf(instruction, scope), then, otherwise: [] });
}

/** Adds the scope's circuit to its block. Nothing can control it, so its global phase is left out. */
export function lowerAll(scope: Scope): void {
  scope.record.instructions.forEach((instruction, index) => {
    try {
      lowerInstruction(instruction, scope);
    } catch (error) {
      throw placed(error, placeOf(instruction, index, scope.record));
    }
  });
}

/** Lowers a block or a definition, whose qubits and bits are the site's by position. */
export function lowerInside(record: CircuitRecord, site: Site, own: Partial<Scope> = {}): void {
  const { scope, qubits, bits } = site;
  if (record.numQubits !== qubits.length || record.numClbits !== bits.length) {
    damaged(`the circuit ${quoted(record.name)} does not fit its operands`);
  }
  scope.build.work.spend(STEPS_PER_INSTRUCTION + qubits.length);
  lowerAll({ ...scope, record, qubits, bits, outer: scope, depth: deeper(scope.depth), ...own });
}
