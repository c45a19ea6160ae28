import type { PackedDataset } from '@shotyard/datasets';
import { BUILT_IN_BACKENDS } from '@shotyard/engines';
import { add, multiply, scale, trace, type Matrix } from '@shotyard/linalg';
import { DensityMatrix, Pauli } from '@shotyard/quantum';
import type { Acquired } from '../acquisition/schema.ts';
import { qasm, refusalOf, runJob, type Setting } from './run-job.ts';

/** Three entangled qubits with no symmetry, and complex amplitudes. */
export const LOPSIDED = qasm(
  3,
  'ry(0.9) q[0]; rx(0.4) q[1]; ry(1.9) q[2]; cx q[0], q[1]; rz(0.7) q[1]; cry(1.1) q[1], q[2]; ' +
    'rx(0.5) q[0]; rz(0.3) q[0]; rx(0.8) q[2];',
);

/** Runs jobs that share their datasets. */
export class Lab {
  readonly datasets = new Map<string, PackedDataset>();
  readonly setting: Setting;

  constructor(backends = BUILT_IN_BACKENDS) {
    this.setting = { backends, datasets: this.datasets };
  }

  /** On `LOPSIDED`, unless the input has a circuit. */
  document(program: string, input: object, rest: object = {}): object {
    const circuit = program === 'analyze' ? {} : { circuit: LOPSIDED };
    return { program, input: { ...circuit, ...input }, ...rest };
  }

  async run(program: string, input: object, rest?: object): Promise<Acquired & { shards: number }> {
    const { result, shards } = await runJob<Acquired>(
      this.document(program, input, rest),
      this.setting,
    );
    return { ...result, shards };
  }

  async analyze(dataset: string, ...estimate: object[]): Promise<Acquired['estimates']> {
    return (await this.run('analyze', { dataset, estimate })).estimates;
  }

  /** The place and the message, as one text. */
  refusal(program: string, input: object, rest?: object): string | undefined {
    const problem = refusalOf(this.document(program, input, rest), this.setting);
    return problem && `${problem.path}: ${problem.message}`;
  }
}

export const expectation = (observable: unknown, rest: object = {}): object => ({
  type: 'expectation',
  observable,
  ...rest,
});

export function allLabels(width: number): string[] {
  return width === 0
    ? ['']
    : allLabels(width - 1).flatMap((rest) => [...'IXYZ'].map((letter) => rest + letter));
}

/** From the estimator, which is tested against Qiskit. */
export async function exactValues(
  circuit: string,
  observables: unknown[],
  rest: object = {},
): Promise<number[]> {
  const job = { program: 'estimator', input: { pubs: [{ circuit, observables }] }, ...rest };
  const { result } = await runJob<{ pubs: { evs: number[] }[] }>(job, {
    backends: BUILT_IN_BACKENDS,
  });
  return result.pubs[0].evs;
}

/** The state of some of three qubits, of which the first listed is the least significant. */
export async function exactState(
  circuit: string,
  qubits: number[],
  rest?: object,
): Promise<Matrix> {
  const labels = allLabels(3);
  const values = await exactValues(circuit, labels, rest);
  const whole = labels
    .map((label, i) => scale(Pauli.fromLabel(label).toMatrix(), values[i] / 8))
    .reduce(add);
  return new DensityMatrix(whole).reduce(qubits).toMatrix();
}

export const traceOf = (...factors: Matrix[]): number => trace(factors.reduce(multiply))[0];

/** By how many of its standard errors each estimate misses. */
export function misses(
  estimates: readonly { value: number | null; stderr: number | null }[],
  exact: readonly number[],
): number[] {
  if (estimates.length !== exact.length)
    throw new Error(`There are ${estimates.length} estimates.`);
  return estimates.map(({ value, stderr }, i) => {
    if (value === null || stderr === null) return Infinity;
    return Math.abs(value - exact[i]) < 1e-12 ? 0 : Math.abs(value - exact[i]) / stderr;
  });
}

export const worstMiss = (...given: Parameters<typeof misses>): number =>
  Math.max(...misses(...given));
