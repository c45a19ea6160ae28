import { call, parameter, type GateCall } from '@shotyard/circuit';
import { damaged, fail } from '../fault.ts';
import { realOf } from '../lowering/angles.ts';
import type { Site } from '../lowering/instructions.ts';
import { emit } from '../lowering/scope.ts';
import type { Work } from '../lowering/work.ts';
import { isKind, type Instruction, type Value } from '../records/records.ts';
import { realsOf, withArray } from './arrays.ts';
import { lazyGate, type Applied, type GateRequest } from './gate-request.ts';
import { inZBasis, sizeOfTerm, termCalls, type Factor } from './terms.ts';

function flagsOf(value: Value | undefined, count: number, work: Work): number[] {
  work.spend(4 * count);
  if (!isKind(value, 'tuple')) return Array.from(realsOf(value, [count], work));
  return value.items.length === count ? value.items.map(realOf) : damaged('a Pauli is misshapen');
}

/** The first two arguments are the Pauli's Z bits and X bits. */
function factorsOf({ numQubits, params }: Instruction, work: Work): Factor[] {
  const [zs, xs] = [0, 1].map((index) => flagsOf(params[index], numQubits, work));
  return zs.flatMap((z, qubit): Factor[] => {
    if (xs[qubit]) return [{ qubit, axis: z ? 'y' : 'x' }];
    return z ? [{ qubit, axis: 'z' }] : [];
  });
}

/** exp(-i angle P / 2) */
export function pauliRotation({ instruction, angle, work }: GateRequest): Applied {
  const { numQubits, params } = instruction;
  if (params.length === 1) fail('Before version 17, QPY does not store the Pauli of a rotation.');
  const term = { weight: 0.5, factors: factorsOf(instruction, work) };
  const define = (): GateCall[] => termCalls(term, parameter(0));
  const gate = lazyGate('pauli_product_rotation', numQubits, sizeOfTerm(term), define, 1);
  return { gate, params: params.slice(2).map(angle) };
}

/** Writes 0 for the eigenvalue +1. The third argument is not 0 if the Pauli has a minus sign. */
export function lowerPauliMeasurement(instruction: Instruction, site: Site): void {
  const { scope, qubits, bits } = site;
  const { work } = scope.build;
  const sign = instruction.params[2];
  const phase = isKind(sign, 'array')
    ? withArray(sign, work, (array) => array.reals()[0])
    : realOf(sign);
  const factors = factorsOf(instruction, work).map((one) => ({ ...one, qubit: qubits[one.qubit] }));
  const { before, after, target } = inZBasis(factors);
  if (target === undefined || bits.length !== 1) damaged('a Pauli measurement is incomplete');
  const flip = phase === 0 ? [] : [call('x', [target])];
  const measure = { kind: 'measure', qubit: target, bit: bits[0] } as const;
  for (const operation of [...before, ...flip, measure, ...flip, ...after]) emit(scope, operation);
}
