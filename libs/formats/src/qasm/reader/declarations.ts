import { customGate, parameter, type GateCall } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { fail } from '../source-error.ts';
import type {
  Declare,
  Expression,
  GateDefinition,
  Name,
  QubitType,
  Subroutine,
} from '../syntax/tree.ts';
import { convert, widthOf } from '../values/conversions.ts';
import { knownValue } from '../values/integers.ts';
import { real } from '../values/reals.ts';
import type { Type, Value } from '../values/value.ts';
import { assignWhole } from './assignment.ts';
import { evaluateFor, evaluateQubits, evaluateType, evaluateWidth } from './evaluate.ts';
import { runBlock } from './run.ts';
import type { Scope } from './scope.ts';
import { bitsOf, checkDistinct } from './selection.ts';
import { Variable } from './variable.ts';

export function declareQubits(name: Name, type: QubitType, scope: Scope): void {
  scope.requireGlobal('Qubits');
  const size = evaluateWidth(type, scope);
  const qubits = scope.circuit.addQubits(size ?? 1);
  scope.declare(name, { kind: 'qubits', qubits, single: size === undefined });
}

function isKnown(value: Value): boolean {
  if (value.kind === 'integer') return knownValue(value) !== undefined;
  return value.kind === 'duration'
    ? isKnown(value.length)
    : value.kind === 'real' && typeof value.value === 'number';
}

function constantOf(type: Type, node: Expression, scope: Scope): Value {
  const value = convert(evaluateFor(type, node, scope), type);
  scope.circuit.spend(widthOf(type) >> 5);
  return isKnown(value)
    ? value
    : fail('A constant cannot depend on an input or a measurement.', node.at);
}

export function declare({ role, type: syntax, name, value }: Declare, scope: Scope): void {
  const { circuit } = scope;
  const type = evaluateType(syntax, scope);
  if (role === 'const') return scope.declare(name, constantOf(type, value!, scope));
  if (role) scope.requireGlobal(`An ${role}`);
  if (role === 'input') {
    if (type.name !== 'float' && type.name !== 'angle') {
      fail(`An "input" of type ${type.name} is not supported: a parameter is a float or an angle.`);
    }
    return scope.declare(name, real(circuit.addInput(name.name)));
  }
  if (role === 'output' && (type.name === 'float' || type.name === 'duration')) {
    fail(`An "output" of type ${type.name} is not supported: results hold bits.`);
  }
  const isReported = role === 'output' || (scope.isGlobal && type.name === 'bit');
  const bits = isReported
    ? circuit.addRegister(name.name, widthOf(type), role === 'output')
    : undefined;
  const variable = new Variable(circuit, type, bits);
  if (scope.isGlobal && !isReported) circuit.addReserve(name.name, () => variable.heldBits);
  if (value) assignWhole(variable, value, scope);
  scope.declare(name, variable);
}

function namesBits(node: Expression, scope: Scope): boolean {
  if (node.kind === 'index') return namesBits(node.target, scope);
  if (node.kind === 'list') return node.items.length > 0 && namesBits(node.items[0], scope);
  return node.kind === 'name' && scope.get(node).kind === 'variable';
}

export function declareAlias(name: Name, value: Expression, scope: Scope): void {
  const { circuit } = scope;
  if (namesBits(value, scope)) {
    const bits = bitsOf(value, scope, true);
    circuit.spend(3 * bits.length);
    checkDistinct(bits, 'bit');
    scope.declare(name, new Variable(circuit, { name: 'bit', width: bits.length }, bits));
  } else {
    const alias = evaluateQubits(value, scope);
    circuit.spend(3 * alias.qubits.length);
    checkDistinct(alias.qubits, 'qubit');
    scope.declare(name, alias);
  }
}

/** Its calls are kept as written, so a definition costs the same however large it expands. */
export function defineGate(definition: GateDefinition, scope: Scope): void {
  const { name, params, qubits, body } = definition;
  const { circuit, gates, subroutines } = scope.program;
  scope.requireGlobal('A gate');
  if (subroutines.has(name.name)) fail(`${quoted(name.name)} is already a subroutine.`, name.at);
  if (!body) return gates.add(name, name.name);
  for (const statement of body) {
    const opaque = statement.kind === 'apply' && gates.opaqueBehind(statement.name);
    if (opaque) return gates.add(name, opaque);
  }
  const inner = scope.forBody({ of: 'gate' });
  params.forEach((param, index) => inner.declare(param, real(parameter(index))));
  qubits.forEach((qubit, index) =>
    inner.declare(qubit, { kind: 'qubits', qubits: [index], single: true }),
  );
  circuit.isDefiningGate = true;
  const [calls] = circuit.capture(() => runBlock(body, inner));
  circuit.isDefiningGate = false;
  gates.add(name, customGate(name.name, qubits.length, params.length, calls as GateCall[]));
  gates.exported.noteDefinition(definition);
}

export function defineSubroutine(subroutine: Subroutine, scope: Scope): void {
  const { gates, subroutines } = scope.program;
  const { name, at } = subroutine.name;
  scope.requireGlobal('A subroutine');
  if (subroutines.has(name) || gates.isOwn(name)) fail(`${quoted(name)} is already defined.`, at);
  subroutines.set(name, subroutine);
}
