import { isDynamic, splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import type { Refusal, Work } from './backend.ts';
import { shotSources, type Readout } from './light-cone.ts';

export function supportOf(observables: readonly Observable[]): number[] {
  const support = new Set<number>();
  for (const { terms } of observables) {
    for (const { qubits } of terms) for (const qubit of qubits) support.add(qubit);
  }
  return [...support].sort((a, b) => a - b);
}

export function allQubits({ numQubits }: Circuit): number[] {
  return upTo(numQubits);
}

/** Probabilities are read from one pure state. */
export function refuseMixture({ kind, circuit }: Work): Refusal | undefined {
  if (kind !== 'probabilities') return undefined;
  const isNoisy = circuit.operations.some((operation) => operation.kind === 'noise');
  if (!isNoisy && !isDynamic(circuit)) return undefined;
  return { refused: 'it gives no exact probabilities for a noisy or dynamic circuit' };
}

export function readoutOf(work: Work): Readout & { body: Circuit } {
  if (work.kind === 'sample') return shotSources(work.circuit);
  const { body } = splitFinalMeasurements(work.circuit);
  if (work.kind === 'probabilities') return { body, qubits: allQubits(body), bits: [] };
  const qubits = work.kind === 'expectations' ? supportOf(work.observables) : work.qubits;
  return { body, qubits, bits: [] };
}
