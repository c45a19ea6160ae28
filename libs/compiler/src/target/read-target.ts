import { STANDARD_GATES } from '@shotyard/circuit';
import { didYouMean, InputError, quoted, type Path, type TargetSource } from '@shotyard/contracts';
import { ENTANGLERS, hasOneQubitBasis, ONE_QUBIT_BASES } from '../synthesis/index.ts';
import { Target } from './target.ts';

/** What a list of basis gates may name besides gates. Only `delay` has to be listed to be used. */
const INSTRUCTIONS = ['delay', 'measure', 'reset', 'barrier'];

/** Every pair is weighed when all are coupled and their errors differ. */
const MOST_FULLY_COUPLED = 500;

function checkBasis(basisGates: readonly string[]): void {
  basisGates.forEach((name, i) => {
    const gate = STANDARD_GATES.get(name);
    if (INSTRUCTIONS.includes(name) || gate?.numQubits === 1 || gate?.numQubits === 2) return;
    const message = gate
      ? `A basis gate acts on one or two qubits, and ${quoted(name)} acts on ${gate.numQubits}.`
      : `There is no standard gate named ${quoted(name)}.${didYouMean(name, STANDARD_GATES.keys())}`;
    throw InputError.at(['basisGates', i], message);
  });
  if (!hasOneQubitBasis(basisGates)) {
    const message = `These cannot make every one-qubit gate. A basis needs ${ONE_QUBIT_BASES}.`;
    throw InputError.at(['basisGates'], message);
  }
  const joinsPairs = basisGates.some((name) => STANDARD_GATES.get(name)?.numQubits === 2);
  if (joinsPairs && !ENTANGLERS.some((name) => basisGates.includes(name))) {
    const message = `Circuits are compiled to one of ${ENTANGLERS.join(', ')}, and none is listed.`;
    throw InputError.at(['basisGates'], message);
  }
}

function checkQubits(qubits: readonly number[], numQubits: number, path: Path): void {
  const outside = qubits.find((qubit) => qubit >= numQubits);
  if (outside !== undefined) {
    throw InputError.at(path, `There is no qubit ${outside}: the target has ${numQubits}.`);
  }
  if (qubits[0] === qubits[1]) throw InputError.at(path, 'A pair needs two different qubits.');
}

function checkCalibration({ calibration = {} }: TargetSource, numQubits: number): void {
  const { qubits = [], gates = [] } = calibration;
  if (qubits.length > numQubits) {
    const message = `There are entries for ${qubits.length} qubits, and the target has ${numQubits}.`;
    throw InputError.at(['calibration', 'qubits'], message);
  }
  gates.forEach((entry, i) => {
    const path = ['calibration', 'gates', i, 'qubits'];
    checkQubits(entry.qubits, numQubits, path);
    const width = STANDARD_GATES.get(entry.gate)?.numQubits ?? entry.qubits.length;
    if (width !== entry.qubits.length) {
      throw InputError.at(path, `Must list ${width} for the gate ${quoted(entry.gate)}.`);
    }
  });
}

function widthOf({ numQubits, couplingMap = [] }: TargetSource, circuitQubits?: number): number {
  if (numQubits !== undefined) return numQubits;
  if (couplingMap.length > 0) {
    return couplingMap.reduce((width, pair) => Math.max(width, pair[0] + 1, pair[1] + 1), 0);
  }
  if (circuitQubits !== undefined) return circuitQubits;
  throw InputError.at(['numQubits'], 'Required where there is no coupling map.');
}

/** Throws an `InputError` whose path lies within the target. */
export function readTarget(source: TargetSource, circuitQubits?: number): Target {
  checkBasis(source.basisGates);
  const numQubits = widthOf(source, circuitQubits);
  source.couplingMap?.forEach((pair, i) => checkQubits(pair, numQubits, ['couplingMap', i]));
  checkCalibration(source, numQubits);
  const target = new Target(numQubits, source);
  if (!source.couplingMap && target.hasErrors && numQubits > MOST_FULLY_COUPLED) {
    const message = `Required for a calibrated target of more than ${MOST_FULLY_COUPLED} qubits.`;
    throw InputError.at(['couplingMap'], message);
  }
  return target;
}
