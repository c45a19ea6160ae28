const HEADER = 'OPENQASM 3; include "stdgates.inc";';

export const qasm = (body: string): string => `${HEADER}\n${body}`;

export const sampler = (circuit: unknown, rest: object = {}): object => ({
  program: 'sampler',
  input: { pubs: [{ circuit }] },
  ...rest,
});

export const estimator = (pub: object, rest: object = {}): object => ({
  program: 'estimator',
  input: { pubs: [pub] },
  ...rest,
});

/** Always gives 011, which read backwards is another number. */
export const THREE = qasm('qubit[3] q; bit[3] c; x q[0]; cx q[0], q[1]; c = measure q;');

export const BELL = qasm('qubit[2] q; bit[2] c; h q[0]; cx q[0], q[1]; c = measure q;');

/** Layers of rotations by multiples of `angle`, each followed by a chain of CX. */
export function ladder(width: number, layers: number, angle: string): string {
  const qubits = Array.from({ length: width }, (_, i) => i);
  const rotations = qubits.map((i) => `rx(${angle} * ${i + 1}) q[${i}]; ry(0.${i + 1}) q[${i}];`);
  const chain = qubits.slice(1).map((i) => `cx q[${i - 1}], q[${i}];`);
  return `qubit[${width}] q; for int i in [1:${layers}] { ${[...rotations, ...chain].join(' ')} }`;
}

/** One shard that would compute for many minutes. */
export const endlessJob = (rest: object = {}): object =>
  sampler(qasm(`${ladder(24, 2000, '0.3')} bit[24] c; c = measure q;`), rest);

/** A sampled sweep, of about one shard for each ten points. */
export function sweepJob(points: number, rest: object = {}): object {
  const circuit = qasm(`input float t; ${ladder(18, 26, 't')} bit[18] c; c = measure q;`);
  const parameters = { t: Array.from({ length: points }, (_, i) => 0.01 * i) };
  return {
    program: 'sampler',
    seed: 11,
    input: { pubs: [{ circuit, parameters }], shots: 64 },
    ...rest,
  };
}
