import { bitsWritten, parameter } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import type { CircuitReading } from '../../circuit-reading.ts';
import { GateNesting } from '../../gate-nesting.ts';
import { fail } from '../fault.ts';
import type { QpySynthesis } from '../library/gate-request.ts';
import type { CircuitRecord } from '../records/records.ts';
import { layOutBits } from './bits.ts';
import { lowerAll } from './instructions.ts';
import { parametersOf } from './parameters.ts';
import { emit, type Scope } from './scope.ts';
import { Work } from './work.ts';

export function lowerCircuit(
  record: CircuitRecord,
  synthesis: QpySynthesis,
  listsLoopIndices: boolean,
): CircuitReading {
  const { numQubits, numClbits, variables } = record;
  const input = variables.find(({ isInput }) => isInput);
  if (input) fail(`The input variable ${quoted(input.name)} cannot be given a value.`);
  const symbols = parametersOf(record, listsLoopIndices);
  const angles = new Map(symbols.map(({ uuid }, index) => [uuid, parameter(index)]));
  const work = new Work();
  work.spend(numQubits + numClbits);
  const { registers, bits, copies } = layOutBits(record, work);
  const scope: Scope = {
    build: {
      work,
      synthesis,
      nesting: new GateNesting(),
      used: new Uint8Array(numQubits),
      variables: new Map(),
      defined: new Map(),
      evolutions: new Map(),
    },
    record,
    resolve: ({ uuid, name }) =>
      angles.get(uuid) ??
      fail(`The definition uses ${quoted(name)}, which is not a parameter of the circuit.`),
    depth: 0,
    qubits: upTo(numQubits),
    bits,
    block: [],
  };
  lowerAll(scope);
  if (copies && scope.block.some((step) => bitsWritten(step).length > 0)) emit(scope, copies);
  const parameters = symbols.map(({ name }) => name);
  return {
    circuit: { numQubits, numBits: work.numBits, registers, parameters, operations: scope.block },
    steps: work.steps,
    declaredParameters: parameters,
    warnings: [...work.warnings],
  };
}
