import { controlled, inverted, powered, type Angle, type Gate } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { counted } from '../../counted.ts';
import { fail, locate } from '../source-error.ts';
import type { Apply, Expression, Modifier } from '../syntax/tree.ts';
import { knownReal, toReal } from '../values/reals.ts';
import { callSubroutine } from './calls.ts';
import { evaluateAs, evaluateKnown, evaluateQubits } from './evaluate.ts';
import { delay } from './instructions.ts';
import type { Scope } from './scope.ts';
import { checkDistinct } from './selection.ts';

/** The definition of a controlled gate grows as the square of this. */
const MOST_CONTROLS = 1000;
const STEPS_PER_MODIFIER = 25;
const STEPS_PER_POWER = 200;
const NO_ANGLES: readonly Angle[] = [];

function modified(gate: Gate, { kind, argument }: Modifier, scope: Scope): Gate {
  scope.circuit.spend(kind === 'pow' ? STEPS_PER_POWER : STEPS_PER_MODIFIER);
  if (kind === 'inv') return inverted(gate);
  if (kind === 'pow') {
    const exponent = knownReal(evaluateAs(toReal, argument!, scope, true), 'The power of a gate');
    try {
      return powered(gate, exponent);
    } catch (error) {
      if (error instanceof RangeError) fail(error.message);
      throw error;
    }
  }
  const count = argument ? Number(evaluateKnown(argument, scope, 'The number of controls')) : 1;
  const total = count + (gate.control?.states.length ?? 0);
  if (count < 1 || total > MOST_CONTROLS) fail(`A gate takes from 1 to ${MOST_CONTROLS} controls.`);
  scope.circuit.spend(total);
  return controlled(gate, new Array<0 | 1>(count).fill(kind === 'ctrl' ? 1 : 0));
}

/** The modifier nearest the name acts first. */
function gateOf({ name, modifiers }: Apply, scope: Scope): Gate {
  const { gates } = scope.program;
  let gate = gates.get(name);
  for (let i = modifiers.length - 1; i >= 0; i--) {
    try {
      const base = gate;
      gate = modified(base, modifiers[i], scope);
      const problem = gates.nesting.addModified(gate, base);
      if (problem) fail(problem);
    } catch (error) {
      throw locate(error, modifiers[i].at);
    }
  }
  return gate;
}

function angleOf(node: Expression, scope: Scope): Angle {
  if (node.kind === 'real' && Number.isFinite(node.value)) return node.value;
  const { value, weight } = evaluateAs(toReal, node, scope, true);
  scope.circuit.spend(weight);
  return value;
}

/** Nearly every operand is `name[number]`, which needs no evaluation. Else undefined. */
function plainQubit(node: Expression, scope: Scope): number | undefined {
  if (node.kind !== 'index' || node.target.kind !== 'name') return undefined;
  const { selector } = node;
  if (selector.kind !== 'integer' || typeof selector.value !== 'number') return undefined;
  const register = scope.find(node.target.name, node.at);
  return register?.kind === 'qubits' && !register.single
    ? register.qubits[selector.value]
    : undefined;
}

type Operand = number | readonly number[];

function operandOf(node: Expression, scope: Scope): Operand {
  const plain = plainQubit(node, scope);
  if (plain !== undefined) return plain;
  const { qubits, single } = evaluateQubits(node, scope);
  return single ? qubits[0] : qubits;
}

function emitGate(
  gate: Gate,
  qubits: readonly number[],
  params: readonly Angle[],
  { circuit }: Scope,
): void {
  checkDistinct(qubits, 'qubit');
  circuit.spend(qubits.length);
  circuit.emit({ kind: 'gate', gate, qubits, params });
}

function broadcast(
  gate: Gate,
  operands: readonly Operand[],
  params: readonly Angle[],
  scope: Scope,
): void {
  const sizes = operands.flatMap((operand) =>
    typeof operand === 'number' ? [] : [operand.length],
  );
  const other = sizes.find((size) => size !== sizes[0]);
  if (other !== undefined)
    fail(`Registers in one call must have the same size, not ${sizes[0]} and ${other}.`);
  for (let i = 0; i < sizes[0]; i++) {
    emitGate(
      gate,
      operands.map((operand) => (typeof operand === 'number' ? operand : operand[i])),
      params,
      scope,
    );
  }
}

/** Qiskit writes a delay in OpenQASM 2 as an opaque gate, whose parameter counts time steps. */
function isLegacyDelay({ name, args }: Apply, { program: { gates } }: Scope): boolean {
  if (name !== 'delay' || args.length !== 1) return false;
  return !gates.isOwn(name) || gates.opaqueBehind(name) === name;
}

export function apply(node: Apply, scope: Scope): void {
  const { name, args } = node;
  const { subroutines } = scope.program;
  const subroutine = subroutines.size > 0 ? subroutines.get(name) : undefined;
  if (subroutine) {
    if (node.operands.length > 0 || node.modifiers.length > 0) {
      fail(
        `${quoted(name)} is a subroutine, not a gate: put all its arguments in brackets, with no modifiers.`,
      );
    }
    callSubroutine(subroutine, args, scope);
    return;
  }
  if (isLegacyDelay(node, scope)) {
    delay(
      { kind: 'duration', length: evaluateAs(toReal, args[0], scope, true), unit: 'dt' },
      node.operands,
      scope,
    );
    return;
  }

  const gate = gateOf(node, scope);
  if (args.length !== gate.numParams)
    fail(`${quoted(name)} takes ${counted(gate.numParams, 'parameter')}, not ${args.length}.`);
  if (node.operands.length !== gate.numQubits) {
    const subject =
      node.modifiers.length > 0 ? `With its modifiers, ${quoted(name)}` : quoted(name);
    fail(`${subject} acts on ${counted(gate.numQubits, 'qubit')}, not ${node.operands.length}.`);
  }
  if (args.length > 1) scope.program.gates.exported.noteCall(node);
  const params = args.length > 0 ? args.map((arg) => angleOf(arg, scope)) : NO_ANGLES;
  const operands = node.operands.map((operand) => operandOf(operand, scope));
  if (operands.every((operand) => typeof operand === 'number'))
    emitGate(gate, operands, params, scope);
  else broadcast(gate, operands, params, scope);
}
