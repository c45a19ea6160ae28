import { expect, it } from 'vitest';
import { priced } from './testing/backends.ts';
import { open, qasm, refusalOf } from './testing/run-job.ts';

const job = (pubs: object[]): object => ({
  program: 'estimator',
  input: { pubs: pubs.map((pub) => ({ observables: { terms: [['Z', [0], 1]] }, ...pub })) },
});

it('warns once where a list of values does not follow the declarations', () => {
  // Qiskit's export of the parameters t and t2: "t" is the name of a gate.
  const circuit = qasm(1, 'input float t_0; input float t2; rx(t_0) q; ry(t2) q;');
  const listed = { circuit, parameters: [1, 2] };
  const named = { circuit, parameters: { t_0: 1, t2: 2 } };
  const sorted = { ...listed, circuit: circuit.replaceAll('t_0', 't1') };
  expect(open(job([named, sorted])).warnings).toEqual([]);
  expect(open(job([named, listed, listed])).warnings).toEqual([
    expect.stringMatching(/^input\.pubs\[1\]\.parameters: .*\("t2", "t_0"\)/),
  ]);
});

it.each([
  ['_gate_q_0', 'b, a', 1],
  ['_gate_q_0', 'a, b', 0],
  ['_gate_q_0', 'b, b', 0],
  ['own', 'b, a', 0],
])('warns of a gate on %s called with (%s) only if Qiskit shuffled it', (qubit, args, count) => {
  const gate = `gate g(a, b) ${qubit} { rx(a) ${qubit}; ry(b) ${qubit}; }`;
  const circuit = qasm(1, `input float a; input float b; ${gate} g(${args}) q;`);
  expect(open(job([{ circuit, parameters: [1, 2] }])).warnings).toEqual(
    new Array(count).fill(expect.stringContaining('input.pubs[0].circuit: The gate "g"')),
  );
});

it.each([
  ['steps of unrolling', 5, (i: number) => qasm(1e5, `for int i in [1:450] barrier q; // ${i}`)],
  ['bits', 21, () => qasm(1, 'bit[1000000] c;')],
])('limits the %s of all circuits together', (what, count, circuitAt) => {
  const pubs = Array.from({ length: 100 }, (_, i) => ({ circuit: circuitAt(i) }));
  expect(refusalOf(job(pubs), { backends: [priced('any', {})] })).toEqual({
    path: `input.pubs[${count - 1}].circuit`,
    message: expect.stringContaining(`${what} in all`),
  });
});
