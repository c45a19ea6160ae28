import { quoted } from '@shotyard/contracts';
import { substitute } from './angle.ts';
import type { Circuit, Operation } from './circuit.ts';
import { matrixGate } from './custom-gate.ts';
import type { Gate, GateCall } from './gate.ts';
import { controlled } from './modifiers/controlled.ts';
import { isStandard } from './standard/standard-gates.ts';

/** A gate is not wanted, and cannot be written in other gates. */
export class UnsupportedGate extends Error {
  override readonly name = 'UnsupportedGate';
  readonly gate: Gate;

  constructor(gate: Gate) {
    super(`The gate ${quoted(gate.name)} is not supported here and has no definition to stand in.`);
    this.gate = gate;
  }
}

type Keep = (gate: Gate) => boolean;

/** A fractional power of a one-qubit gate gets a definition once its angles are numbers. */
function definitionOf({ gate, params }: GateCall): readonly GateCall[] {
  if (gate.definition) return gate.definition();
  const base = gate.control?.base ?? gate;
  const isKnown = params.every((angle) => typeof angle === 'number');

  if (isStandard(gate) || !isKnown || !base.matrix || base.numQubits > 1)
    throw new UnsupportedGate(gate);
  const fixed = matrixGate(base.matrix(params), base.name);
  return controlled(fixed, gate.control?.states ?? []).definition!();
}

/** Keeps its own stack: the definitions of a gate with n controls nest n deep. */
function expandInto(result: Operation[], root: GateCall, keep: Keep): void {
  const pending = [root];
  for (let outer = pending.pop(); outer; outer = pending.pop()) {
    if (keep(outer.gate)) {
      result.push(outer);
      continue;
    }
    const { qubits, params } = outer;
    const body = definitionOf(outer);
    for (let i = body.length - 1; i >= 0; i--) {
      pending.push({
        kind: 'gate',
        gate: body[i].gate,
        qubits: body[i].qubits.map((qubit) => qubits[qubit]),
        params: body[i].params.map((angle) => substitute(angle, params)),
      });
    }
  }
}

/** One call, as calls of gates that are kept. */
export function unrollCall(root: GateCall, keep: Keep): GateCall[] {
  const calls: GateCall[] = [];
  expandInto(calls, root, keep);
  return calls;
}

function unrollBlocks(operation: Operation, keep: Keep): Operation {
  if (operation.kind === 'while') {
    const body = unrollAll(operation.body, keep);
    return body === operation.body ? operation : { ...operation, body };
  }
  if (operation.kind !== 'if') return operation;
  const then = unrollAll(operation.then, keep);
  const otherwise = unrollAll(operation.otherwise, keep);
  const isSame = then === operation.then && otherwise === operation.otherwise;
  return isSame ? operation : { ...operation, then, otherwise };
}

function unrollAll(operations: readonly Operation[], keep: Keep): readonly Operation[] {
  const result: Operation[] = [];
  for (const operation of operations) {
    if (operation.kind === 'gate') expandInto(result, operation, keep);
    else result.push(unrollBlocks(operation, keep));
  }
  const isSame =
    result.length === operations.length && result.every((kept, i) => kept === operations[i]);
  return isSame ? operations : result;
}

/** Replaces each gate that is not kept by its definition. Gives the same circuit if all are kept. */
export function unroll(circuit: Circuit, keep: Keep): Circuit {
  const operations = unrollAll(circuit.operations, keep);
  return operations === circuit.operations ? circuit : { ...circuit, operations };
}
