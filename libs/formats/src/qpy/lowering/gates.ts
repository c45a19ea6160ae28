import {
  call,
  controlled,
  customGate,
  inverted,
  parameter,
  powered,
  type Angle,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { LIMITS, quoted } from '@shotyard/contracts';
import { damaged, deeper, fail, figure, placed } from '../fault.ts';
import { evolutionGate } from '../library/evolution.ts';
import { controlStates, withOpenControls, type Applied } from '../library/gate-request.ts';
import { libraryGate } from '../library/library-gates.ts';
import { readOperators } from '../library/read-operators.ts';
import {
  isKind,
  type CircuitRecord,
  type CustomOperation,
  type Instruction,
  type ParameterSymbol,
  type Value,
} from '../records/records.ts';
import { angleOf, type Resolve } from './angles.ts';
import { hasOwnLowering } from './instructions.ts';
import type { GateScope } from './scope.ts';

/** A definition is written in the parameters of the circuit around it, which become its own. */
export interface Unitary {
  readonly gate: Gate;
  readonly symbols: readonly ParameterSymbol[];
}

type Custom<Kind> = CustomOperation & { readonly kind: Kind };

export function placeOf({ name }: Instruction, index: number, record: CircuitRecord): string {
  return `instruction ${index} (${quoted(record.customs.get(name)?.name ?? name)})`;
}

function checkNesting(problem: string | undefined): void {
  if (problem !== undefined) fail(problem);
}

function define(custom: Custom<'defined'>, { build, depth }: GateScope): Unitary | undefined {
  const { name, definition: record } = custom;
  if (record.numClbits > 0) return undefined;
  const symbols: ParameterSymbol[] = [];
  const own = new Map<string, Angle>();
  const resolve: Resolve = (symbol) => {
    if (!own.has(symbol.uuid)) own.set(symbol.uuid, parameter(symbols.push(symbol) - 1));
    return own.get(symbol.uuid)!;
  };
  const scope = { build, record, resolve, depth: deeper(depth) };
  const body: GateCall[] = [];
  for (const [index, instruction] of record.instructions.entries()) {
    try {
      const made = instruction.condition ? undefined : gateOf(instruction, scope);
      if (!made) return undefined;
      body.push(call(made.gate, instruction.qubits, made.params));
    } catch (error) {
      throw placed(error, placeOf(instruction, index, record));
    }
  }
  const phase = angleOf(record.phase, resolve, build.work);
  if (phase !== 0) body.push(call('gphase', [], [phase]));
  const closed = customGate(name, record.numQubits, symbols.length, body);
  checkNesting(build.nesting.addDefined(closed));
  const gate = withOpenControls(closed, controlStates(custom, record.numQubits));
  checkNesting(build.nesting.addModified(gate, closed));
  return { gate, symbols };
}

function modified(gate: Gate, modifier: Value): Gate {
  if (isKind(modifier, 'inverse')) return inverted(gate);
  if (isKind(modifier, 'control')) {
    const controls = { numControls: modifier.count, controlState: modifier.state };
    return controlled(gate, controlStates(controls, LIMITS.qubits));
  }
  if (!isKind(modifier, 'power')) damaged('a modifier is missing');
  try {
    return powered(gate, modifier.exponent);
  } catch (error) {
    if (error instanceof RangeError) fail(error.message);
    throw error;
  }
}

function annotated(base: Instruction, modifiers: readonly Value[], scope: GateScope): Applied {
  const { nesting, work } = scope.build;
  const made = gateOf(base, { ...scope, depth: deeper(scope.depth) });
  if (!made) {
    const name = scope.record.customs.get(base.name)?.name ?? base.name;
    fail(
      `${quoted(name)} cannot be inverted, controlled or raised to a power here: it is no gate, ` +
        'or the file does not fix its whole unitary. Decompose it first.',
    );
  }
  let { gate } = made;
  for (const modifier of modifiers) {
    const inner = gate;
    gate = modified(inner, modifier);
    work.spend(gate.numQubits);
    checkNesting(nesting.addModified(gate, inner));
  }
  return { gate, params: made.params };
}

function customOf(
  custom: CustomOperation,
  instruction: Instruction,
  scope: GateScope,
): Applied | undefined {
  const { build, resolve } = scope;
  switch (custom.kind) {
    case 'opaque':
      return fail(`The operation ${quoted(custom.name)} is not known, and has no definition.`);
    case 'annotated':
      return annotated(custom.base, instruction.params, scope);
    case 'evolution': {
      const { payload, version } = custom;
      build.work.spend(payload.remaining >> 4);
      const evolution = readOperators(payload.copy(), version, instruction.numQubits);
      const { key } = evolution;
      const gate =
        build.evolutions.get(key) ?? evolutionGate(evolution, instruction.numQubits, build.work);
      build.evolutions.set(key, gate);
      return { gate, params: [angleOf(instruction.params[0], resolve, build.work)] };
    }
    case 'defined': {
      if (!build.defined.has(custom)) build.defined.set(custom, define(custom, scope));
      const unitary = build.defined.get(custom);
      build.work.spend(unitary?.symbols.length ?? 0);
      return unitary && { gate: unitary.gate, params: unitary.symbols.map(resolve) };
    }
  }
}

/** Undefined if the instruction is known, and cannot be one gate. */
export function gateOf(instruction: Instruction, scope: GateScope): Applied | undefined {
  const { name, numQubits, params } = instruction;
  const { work, synthesis } = scope.build;
  if (numQubits > LIMITS.qubits) damaged('a gate is wider than any circuit');
  work.spend(1 + params.length);
  const custom = scope.record.customs.get(name);
  const angle = (value: Value): Angle => angleOf(value, scope.resolve, work);
  const made = custom
    ? customOf(custom, instruction, scope)
    : libraryGate({ instruction, angle, work, synthesis });
  if (!made) {
    if (custom || hasOwnLowering(name)) return undefined;
    fail(
      `The operation ${quoted(name)} is not supported, and QPY holds no definition of it. ` +
        'Decompose or transpile the circuit first.',
    );
  }
  if (made.gate.numQubits !== numQubits || made.gate.numParams !== made.params.length) {
    damaged('a gate has the wrong number of qubits or angles');
  }
  if (made.gate.size > LIMITS.operations) {
    fail(`Once it is expanded, the gate has more than ${figure(LIMITS.operations)} operations.`);
  }
  return made;
}
