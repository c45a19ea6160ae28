import { countOperations, type Circuit } from '@shotyard/circuit';
import { InputError, LIMITS, type Path } from '@shotyard/contracts';
import type { JobContext } from '../../program.ts';
import { MITIGATION_PATH, type Methods } from '../methods.ts';
import { Folding, isEntangling, stepsOf, type Step } from './folding.ts';

/** Two Paulis on each side of a gate. */
const TWIRL_GATES = 4;

function checkSize(steps: readonly Step[], others: number, methods: Methods, path: Path): void {
  const factor = methods.zne?.noiseFactors.at(-1) ?? 1;
  let operations = others;
  for (const { operation, noise } of steps) {
    if (operation.kind !== 'gate' || !isEntangling(operation)) continue;
    operations += (factor - 1) * (operation.gate.size + noise.length);
    if (methods.twirlsGates) operations += factor * TWIRL_GATES;
  }
  if (operations <= LIMITS.operations) return;
  const message = `Once folded and twirled, the circuit would have over ${LIMITS.operations} operations.`;
  throw InputError.at(path, message);
}

function checkFolding(
  circuit: Circuit,
  steps: readonly Step[],
  factors: readonly number[],
  job: JobContext,
): void {
  if (steps.some(({ operation }) => operation.kind === 'noise')) {
    const message =
      'The noise in "noise.layers" belongs to no gate, so folding cannot amplify it. ' +
      'Put it in "noise.gates", or use error cancellation.';
    throw InputError.at([...MITIGATION_PATH, 'zne'], message);
  }
  if (steps.some(({ operation, noise }) => noise.length > 0 && !isEntangling(operation))) {
    job.warn(
      'Only gates on two or more qubits are folded, so the other noise stays in the values.',
    );
  }
  const reached = factors.map((factor) => new Folding(circuit, factor).noiseFactor);
  if (new Set(reached).size < factors.length) {
    job.warn(
      'A circuit has too few gates on two or more qubits to tell all the noise factors apart. ' +
        'See "noiseFactors" and "extrapolators" in the result.',
    );
  }
}

/** Refuses what cannot be twirled or folded, and warns of the noise that the methods will miss. */
export function checkCircuit(
  circuit: Circuit,
  methods: Methods,
  path: Path,
  job: JobContext,
): void {
  if (!methods.twirlsGates && !methods.zne) return;
  if (circuit.operations.some(({ kind }) => kind === 'if' || kind === 'while')) {
    const message =
      'Gates cannot be twirled or folded in a circuit with classical control. ' +
      '"readout" alone can be used.';
    throw InputError.at(path, message);
  }
  const steps = stepsOf(circuit);
  checkSize(steps, countOperations(circuit), methods, path);
  if (methods.zne) checkFolding(circuit, steps, methods.zne.noiseFactors, job);
  const isWideAndNoisy = ({ operation, noise }: Step): boolean =>
    operation.kind === 'gate' && operation.qubits.length > 2 && noise.length > 0;
  if (methods.twirlsGates && steps.some(isWideAndNoisy)) {
    job.warn('Gates on more than two qubits are not twirled.');
  }
}
