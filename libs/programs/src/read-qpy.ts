import type { Angle } from '@shotyard/circuit';
import { diagonalCalls, multiplexedRz, prepareState } from '@shotyard/compiler';
import { InputError, type Path } from '@shotyard/contracts';
import { openQpy, type QpyCircuit, type QpySynthesis } from '@shotyard/formats';

export const QPY_SYNTHESIS: QpySynthesis = { prepareState, multiplexedRz, diagonalCalls };

/** The circuits of a QPY file, plain or compressed with zlib. Faults are `InputError`s at `path`. */
export function readQpy(bytes: Uint8Array, path: Path = []): QpyCircuit[] {
  return openQpy(bytes, QPY_SYNTHESIS, path);
}

/**
 * A samplex's table of expressions, which is a circuit with one `rz` for each. The angles refer to
 * `parameters`, which are in Qiskit's order, by position.
 */
export function readQpyAngles(
  bytes: Uint8Array,
  path: Path = [],
): { parameters: readonly string[]; angles: Angle[] } {
  const refusal = (): InputError =>
    InputError.at(path, 'A table of expressions is one circuit, with an rz gate for each.');
  const circuits = readQpy(bytes, path);
  if (circuits.length !== 1) throw refusal();
  const { parameters, operations } = circuits[0].circuit;
  const angles = operations.map((operation) => {
    if (operation.kind !== 'gate' || operation.gate.name !== 'rz') throw refusal();
    return operation.params[0];
  });
  return { parameters, angles };
}
