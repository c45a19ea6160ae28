import type { Circuit } from '@shotyard/circuit';
import {
  readTarget,
  whyNoPrice,
  whyNotCompilable,
  type SynthesisPlugin,
  type Target,
} from '@shotyard/compiler';
import { InputError, type TargetSource } from '@shotyard/contracts';
import { readLoneGate } from '@shotyard/formats';
import { ObservableReader, type Observable } from '@shotyard/quantum';
import type { JobContext } from '../program.ts';
import type { CompileInput } from './schema.ts';

export interface Prepared {
  readonly input: CompileInput;
  readonly circuit: Circuit;
  readonly target: Target | undefined;
  readonly observables: readonly Observable[] | undefined;
  readonly plugins: readonly SynthesisPlugin[];
}

const NEED_A_TARGET = ['verbatim', 'inPlace', 'initialLayout', 'synthesis', 'observables'] as const;

function targetFor(given: string | TargetSource, circuit: Circuit, job: JobContext): Target {
  if (typeof given === 'string')
    return readTarget(job.backends.targetOf(given, ['input', 'target']));
  try {
    return readTarget(given, circuit.numQubits);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.problems.map((each) => ({ ...each, path: `input.target.${each.path}` })),
    );
  }
}

function checkWithoutTarget(input: CompileInput): void {
  if (!input.gateSet) {
    const message = 'Required: a device\'s name, or "basisGates". To price only, give a "gateSet".';
    throw InputError.at(['input', 'target'], message);
  }
  const key = NEED_A_TARGET.find((each) => input[each] !== undefined);
  if (key) throw InputError.at(['input', key], 'This has no effect without a "target".');
}

/** Compiles nothing: the gateway calls it. */
export function prepare(input: CompileInput, job: JobContext): Prepared {
  const path = ['input', 'circuit'];
  const circuit = job.circuit(input.circuit, path);
  const target = input.target === undefined ? undefined : targetFor(input.target, circuit, job);
  if (!target) checkWithoutTarget(input);
  const refusal = target && whyNotCompilable(circuit, target, input, job.synthesis);
  if (refusal) throw InputError.at(path, `The target cannot run this circuit: ${refusal}.`);

  input.gateSet?.forEach((gate, i) => readLoneGate(gate, 2, ['input', 'gateSet', i]));
  const priceless = input.gateSet && whyNoPrice(circuit);
  if (priceless) throw InputError.at(path, `This circuit has no price: ${priceless}.`);

  if (target && input.observables && circuit.numQubits > target.numQubits) {
    const message = `These need a place for each of ${circuit.numQubits} qubits, and the target has ${target.numQubits}.`;
    throw InputError.at(['input', 'observables'], message);
  }
  const reader = new ObservableReader();
  const observables = input.observables?.map((source, i) =>
    reader.read(source, circuit.numQubits, ['input', 'observables', i]),
  );
  return { input, circuit, target, observables, plugins: job.synthesis };
}
