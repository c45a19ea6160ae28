import { splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import type { Observable } from '@shotyard/quantum';
import type { Work } from './backend.ts';
import { shotSources, type Readout } from './light-cone.ts';

export function supportOf(observables: readonly Observable[]): number[] {
  const support = new Set<number>();
  for (const { terms } of observables) {
    for (const { qubits } of terms) for (const qubit of qubits) support.add(qubit);
  }
  return [...support].sort((a, b) => a - b);
}

export function readoutOf(work: Work): Readout & { body: Circuit } {
  if (work.kind === 'sample') return shotSources(work.circuit);
  const qubits = work.kind === 'expectations' ? supportOf(work.observables) : work.qubits;
  return { body: splitFinalMeasurements(work.circuit).body, qubits, bits: [] };
}
