import { gateMatrix, STANDARD_GATES, type Gate } from '@shotyard/circuit';
import { JobFailure } from '@shotyard/contracts';
import { distanceUpToPhase } from './synthesis/index.ts';

/** Of both signs, and beyond a full turn. */
const SAMPLES = [
  [0.37, -1.21, 2.63, 0.83],
  [-2.9, 0.59, -0.17, 1.91],
  [17.3, 9.7, -23.1, -11.9],
  [-14.2, -31.7, 8.9, 27.1],
];

const twins = new WeakMap<Gate, Gate>();

function actsLike(gate: Gate, twin: Gate): boolean {
  if (twin.numQubits !== gate.numQubits || twin.numParams !== gate.numParams) return false;
  try {
    return SAMPLES.every((sample) => {
      const params = sample.slice(0, gate.numParams);
      return distanceUpToPhase(gateMatrix(gate, params).data, twin.matrix!(params).data) < 1e-12;
    });
  } catch (error) {
    if (error instanceof JobFailure) return false;
    throw error;
  }
}

/**
 * OpenQASM's library lacks `ecr`, `r`, `rxx` and others, so each exporter defines them in its own
 * way. A defined gate on one or two qubits with a standard gate's name and, up to a phase, its
 * matrix is that gate. Any other is itself.
 */
export function standardTwin(gate: Gate): Gate {
  if (!gate.isCustom || gate.numQubits > 2) return gate;
  let twin = twins.get(gate);
  if (!twin) {
    const named = STANDARD_GATES.get(gate.name);
    twin = named && actsLike(gate, named) ? named : gate;
    twins.set(gate, twin);
  }
  return twin;
}
