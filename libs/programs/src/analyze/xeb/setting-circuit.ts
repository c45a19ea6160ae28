import { parameter, type Circuit } from '@shotyard/circuit';
import type { Measurement } from '@shotyard/contracts';
import {
  brickCalls,
  bricks,
  brickworkAngles,
  pauliOfVector,
  rotationTo,
  unitaryAt,
  type Block,
} from '@shotyard/datasets';
import { upTo } from '@shotyard/linalg';
import { basisAngles, basisCircuit, SPELLINGS } from '../../execution/basis-circuit.ts';

/** A circuit that is followed by a setting, whose angles are its last parameters. */
export interface SettingCircuit {
  readonly circuit: Circuit;
  /** `own` are the values of the parameters that the circuit had before. */
  values(own: Float64Array, block: Block, setting: number): Float64Array;
}

function withRotations(
  body: Circuit,
  turned: readonly number[],
  anglesOf: (block: Block, setting: number, qubit: number) => readonly number[],
): SettingCircuit {
  return {
    circuit: basisCircuit(body, [], turned, SPELLINGS[0]),
    values(own, block, setting) {
      const values = new Float64Array(own.length + 2 * turned.length);
      values.set(own);
      turned.forEach((qubit, i) => values.set(anglesOf(block, setting, qubit), own.length + 2 * i));
      return values;
    },
  };
}

function withBrickwork(body: Circuit, depth: number): SettingCircuit {
  const { numQubits, parameters, operations } = body;
  const count = brickworkAngles(numQubits, depth);
  const calls = bricks(numQubits, depth).flatMap(({ qubits, firstAngle }) =>
    brickCalls(qubits, (index) => parameter(parameters.length + firstAngle + index)),
  );
  const names = Array.from({ length: count }, (_, i) => `_brick${i}`);
  return {
    circuit: {
      ...body,
      parameters: parameters.concat(names),
      operations: operations.concat(calls),
    },
    values(own, { numbers }, setting) {
      const values = new Float64Array(own.length + count);
      values.set(own);
      values.set(numbers.subarray(setting * count, (setting + 1) * count), own.length);
      return values;
    },
  };
}

/** An `unknown` measurement is taken as that of Z. */
export function settingCircuit(
  body: Circuit,
  measurement: Exclude<Measurement, { kind: 'dilation' }>,
): SettingCircuit {
  if (measurement.kind === 'unknown') return { circuit: body, values: (own) => own };
  if (measurement.kind === 'brickwork') return withBrickwork(body, measurement.depth);
  const qubits = upTo(body.numQubits);
  if (measurement.kind === 'unitaries') {
    return withRotations(body, qubits, (...place) => basisAngles(unitaryAt(...place)));
  }
  const { bases } = measurement;
  const angles = bases.map((own) => own.map(({ vector }) => basisAngles(rotationTo(vector))));
  const turned = qubits.filter((q) => bases[q].some(({ vector }) => pauliOfVector(vector) !== 0));
  return withRotations(
    body,
    turned,
    (block, setting, qubit) => angles[qubit][block.choice(setting, qubit)],
  );
}
