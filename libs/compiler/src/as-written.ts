import {
  innerOperations,
  isStandard,
  qubitsOf,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { lowerOneQubit } from './passes/lower.ts';
import { NativeTurns, Spellings } from './passes/native-turns.ts';
import { standardTwin } from './standard-twin.ts';
import type { Target } from './target/target.ts';

const isAdded = ({ added, qubits }: GateCall): boolean => added === true && qubits.length === 1;

function gateMisfit(step: GateCall, target: Target): string | undefined {
  const { qubits } = step;
  if (qubits.length === 0) return undefined;
  if (isAdded(step)) return target.works(qubits[0]) ? undefined : `qubit ${qubits[0]} is broken`;
  const gate = standardTwin(step.gate);
  if (!target.basisGates.includes(gate.name)) {
    return `${quoted(gate.name)} is not among the basis gates (${target.basisGates.join(', ')})`;
  }
  if (!isStandard(gate)) return `its own ${quoted(gate.name)} is not the basis gate of that name`;
  if (qubits.length === 2 && !target.couples(qubits[0], qubits[1])) {
    return `it has ${quoted(gate.name)} on [${qubits.join(', ')}], which is not in the coupling map`;
  }
  if (target.isBroken(gate.name, qubits)) {
    return `${quoted(gate.name)} on [${qubits.join(', ')}] is broken`;
  }
  return undefined;
}

/** The first thing that keeps operations on physical qubits from being run as they are. */
export function firstMisfit(operations: readonly Operation[], target: Target): string | undefined {
  for (const operation of operations) {
    if (operation.kind === 'barrier') continue;
    const outside = qubitsOf(operation).find((qubit) => qubit >= target.numQubits);
    if (outside !== undefined) return `there is no qubit ${outside}`;
    if (operation.kind === 'measure' && target.isBroken('measure', [operation.qubit])) {
      return `the readout of qubit ${operation.qubit} is broken`;
    }
    const misfit =
      operation.kind === 'gate'
        ? gateMisfit(operation, target)
        : firstMisfit(innerOperations(operation), target);
    if (misfit) return misfit;
  }
  return undefined;
}

function writeBlock(
  operations: readonly Operation[],
  target: Target,
  spellings: Spellings,
): Operation[] {
  const output = new NativeTurns(spellings);
  const open = new Set<number>();
  const block = (inner: readonly Operation[]): Operation[] => writeBlock(inner, target, spellings);
  for (const operation of operations) {
    if (operation.kind === 'gate' && isAdded(operation)) {
      for (const step of lowerOneQubit(operation, target)) {
        if (step.kind === 'turn') output.turn(step.qubit, step.matrix);
        else if (step.kind === 'gate') output.addSymbolic(step);
      }
      open.add(operation.qubits[0]);
      continue;
    }
    // Added gates stay where they stand among the others.
    for (const qubit of open) output.flush(qubit);
    open.clear();
    if (operation.kind === 'gate') {
      const gate = standardTwin(operation.gate);
      if (gate.numQubits > 0)
        output.add(gate === operation.gate ? operation : { ...operation, gate });
    } else if (operation.kind === 'barrier') {
      const qubits = operation.qubits.filter((qubit) => qubit < target.numQubits);
      if (qubits.length > 0) output.add({ kind: 'barrier', qubits });
    } else if (operation.kind === 'if') {
      output.add({
        ...operation,
        then: block(operation.then),
        otherwise: block(operation.otherwise),
      });
    } else if (operation.kind === 'while')
      output.add({ ...operation, body: block(operation.body) });
    else output.add(operation);
  }
  return output.finish();
}

/** Operations that fit, with their `added` gates in the basis and without global phases. */
export function asWritten(operations: readonly Operation[], target: Target): Operation[] {
  return writeBlock(operations, target, new Spellings(target));
}
