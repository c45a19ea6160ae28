import { call, type GateCall, type Noise } from '@shotyard/circuit';
import type { PauliError } from '@shotyard/quantum';
import type { GateRun } from './steps.ts';

const knownChances = new WeakMap<readonly PauliError[], number[]>();

/** The chance of no error, and then that of each error. */
export function pauliChances(paulis: readonly PauliError[]): readonly number[] {
  let chances = knownChances.get(paulis);
  if (!chances) {
    const errors = paulis.map(({ probability }) => probability);
    const none = errors.reduce((rest, probability) => rest - probability, 1);
    knownChances.set(paulis, (chances = [Math.max(none, 0), ...errors]));
  }
  return chances;
}

/** By x + 2 z. */
const PAULI_NAMES = ['id', 'x', 'z', 'y'];

function errorCalls(qubits: readonly number[], { x, z }: PauliError): GateCall[] {
  return qubits.flatMap((qubit, i) => {
    const letter = ((x >> i) & 1) + 2 * ((z >> i) & 1);
    return letter === 0 ? [] : [call(PAULI_NAMES[letter], [qubit])];
  });
}

const knownRuns = new WeakMap<Noise, Map<number, GateRun>>();

/** One of the channel's `paulis` as gates. It is the same object each time, for engines' caches. */
export function errorRun(noise: Noise, index: number): GateRun {
  const runs = knownRuns.get(noise) ?? knownRuns.set(noise, new Map()).get(noise)!;
  let run = runs.get(index);
  if (!run) {
    const calls = errorCalls(noise.qubits, noise.channel.paulis![index]);
    runs.set(index, (run = { kind: 'gates', calls, weight: calls.length }));
  }
  return run;
}
