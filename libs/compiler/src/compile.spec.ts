import {
  call,
  combine,
  controlled,
  inverted,
  isDynamic,
  isStandard,
  matrixGate,
  parameter,
  STANDARD_GATES,
  standardGate,
  type Circuit,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import type { TargetSource } from '@shotyard/contracts';
import { parseQasm, writeQasm3 } from '@shotyard/formats';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { compile, NO_PLACE, whyNotCompilable, type Compiled } from './compile.ts';
import type { CompileOptions } from './options.ts';
import { haarUnitary } from './synthesis/testing/unitaries.ts';
import { readTarget } from './target/read-target.ts';
import { distribution, mismatch } from './testing/simulate.ts';
import { bothWays, grid, heavyHex, line, oneWay } from './testing/targets.ts';

const BASES = [
  ['rz', 'sx', 'x', 'cx'],
  ['rz', 'sx', 'x', 'ecr'],
  ['r', 'cz'],
  ['r', 'rz', 'rxx'],
  ['rx', 'ry', 'rzz'],
  ['u', 'cx', 'cz'],
];
const IBM = ['rz', 'sx', 'x', 'cz'];
const VALUES = [0.83, -2.4];

const qasm = (text: string): Circuit => parseQasm(`OPENQASM 3; include "stdgates.inc"; ${text}`);

function flattened(operations: readonly Operation[]): Operation[] {
  return operations.flatMap((operation) => {
    if (operation.kind === 'if') return flattened([...operation.then, ...operation.otherwise]);
    return operation.kind === 'while' ? flattened(operation.body) : [operation];
  });
}

const callsOf = ({ operations }: Circuit): GateCall[] =>
  flattened(operations).filter((operation) => operation.kind === 'gate');
const pairsOf = (circuit: Circuit): GateCall[] =>
  callsOf(circuit).filter(({ qubits }) => qubits.length === 2);
const spelled = ({ operations }: Circuit): string[] =>
  operations.map((operation) => (operation.kind === 'gate' ? operation.gate.name : operation.kind));

/** Compiles, and checks each gate against the target as it is written. */
function compiled(circuit: Circuit, source: TargetSource, options?: CompileOptions): Compiled {
  const result = compile(circuit, readTarget(source, circuit.numQubits), options);
  const coupled = source.couplingMap && new Set(source.couplingMap.map(String));
  const illegal = callsOf(result.circuit).filter(
    ({ gate, qubits }) =>
      !isStandard(gate) ||
      !source.basisGates.includes(gate.name) ||
      (qubits.length === 2 && coupled?.has(String(qubits)) === false),
  );
  expect(illegal).toEqual([]);
  return result;
}

function expectEqual(circuit: Circuit, result: Compiled): void {
  expect(mismatch(circuit, result, VALUES, new RandomStream(1))).toBeLessThan(1e-9);
}

function expectSameOutcomes(circuit: Circuit, result: Compiled): void {
  const [expected, found] = [circuit, result.circuit].map((each) => distribution(each, VALUES));
  for (const key of [...expected.keys(), ...found.keys()]) {
    expect(found.get(key) ?? 0).toBeCloseTo(expected.get(key) ?? 0, 10);
  }
}

const GATES = [
  ...STANDARD_GATES.values(),
  controlled(standardGate('ry'), [1, 0]),
  controlled(standardGate('x'), [0, 1, 1]),
  inverted(standardGate('csx')),
  ...[2, 4].map((size) => matrixGate(haarUnitary(size, new RandomStream(size)))),
];

function randomCircuit(gates: typeof GATES, numQubits: number, random: RandomStream): Circuit {
  const operations = gates.map((gate) => {
    const free = Array.from({ length: numQubits }, (_, qubit) => qubit);
    const qubits = Array.from(
      { length: gate.numQubits },
      () => free.splice(random.integer(free.length), 1)[0],
    );
    const params = Array.from({ length: gate.numParams }, () => {
      const kinds = [
        7 * random.uniform() - 3,
        Math.PI / 2,
        combine(parameter(0), '*', 3),
        parameter(1),
      ];
      return kinds[random.integer(kinds.length)];
    });
    return call(gate, qubits, params);
  });
  return { numQubits, numBits: 0, registers: [], parameters: ['a', 'b'], operations };
}

describe('random circuits', () => {
  const shapes = { line: line(6), grid: grid(2, 3), 'heavy-hex': heavyHex(2, 5), full: undefined };
  const cases = Object.entries(shapes).flatMap(([shape, pairs]) =>
    BASES.map((basisGates) => ({ shape, pairs, basisGates })),
  );

  it.each(cases)('are legal and equal on a $shape target with $basisGates', (given) => {
    const random = new RandomStream(`${given.shape} ${given.basisGates.join()}`);
    const target = {
      basisGates: given.basisGates,
      couplingMap: given.pairs && oneWay(given.pairs),
    };
    // Between them, the three have every gate.
    for (let part = 0; part < 3; part++) {
      const gates = GATES.filter((_, i) => i % 3 === part)
        .map((gate) => ({ gate, key: random.uniform() }))
        .sort((a, b) => a.key - b.key)
        .map(({ gate }) => gate);
      const circuit = randomCircuit(gates, 5, random);
      expectEqual(circuit, compiled(circuit, target));
    }
  });

  it('stay equal where much cancels, commutes or is a swap', () => {
    const random = new RandomStream('cancelling');
    const names = ['cx', 'cx', 'cx', 'cz', 'swap', 'h', 'x', 't', 'rz', 'rx', 'rzz', 'iswap'];
    for (let round = 0; round < 60; round++) {
      const gates = Array.from({ length: 30 }, () =>
        standardGate(names[random.integer(names.length)]),
      );
      const circuit = randomCircuit(gates, 3 + (round % 2), random);
      const target = { basisGates: BASES[round % BASES.length], couplingMap: bothWays(line(5)) };
      const initialLayout = round % 5 === 0 ? [4, 0, 2, 1].slice(0, circuit.numQubits) : undefined;
      const result = compiled(circuit, target, { initialLayout });
      expect(result.initialLayout).toEqual(initialLayout ?? result.initialLayout);
      expectEqual(circuit, result);
    }
  });

  it('compile to the same text twice, which reads back as a circuit that fits', () => {
    const circuit = randomCircuit(GATES.slice(20, 50), 5, new RandomStream(4));
    for (const basisGates of BASES) {
      const target = { basisGates, couplingMap: oneWay(grid(2, 3)) };
      const text = writeQasm3(compiled(circuit, target).circuit);
      expect(writeQasm3(compiled(circuit, target).circuit)).toBe(text);
      expect(writeQasm3(compiled(parseQasm(text), target, { verbatim: true }).circuit)).toBe(text);
    }
  });
});

describe('optimization', () => {
  const all = { basisGates: IBM };
  const entanglers = (text: string, target: TargetSource = all): number => {
    const circuit = qasm(`input float a; input float b; qubit[4] q; ${text}`);
    const result = compiled(circuit, target);
    expectEqual(circuit, result);
    return pairsOf(result.circuit).length;
  };

  it.each([
    [1, 'cx q[0], q[1]; rz(a) q[0]; rx(0.3) q[1]; cx q[2], q[1]; cx q[0], q[1];'],
    [
      0,
      'cx q[0], q[1]; cx q[1], q[2]; cx q[2], q[3]; cx q[2], q[3]; cx q[1], q[2]; cx q[0], q[1];',
    ],
    [2, 'cx q[0], q[1]; barrier q; cx q[0], q[1];'],
    [2, 'cp(0.2) q[0], q[1]; crz(0.5) q[1], q[0]; cz q[0], q[1];'],
    [1, 'h q[0]; swap q[0], q[3]; cx q[3], q[1]; swap q[1], q[2];'],
  ])('leaves %i entanglers of %s', (count, text) => expect(entanglers(text)).toBe(count));

  it('uses one tunable entangler for one rotation, symbolic or not', () => {
    const text = 'cp(a) q[0], q[1]; crx(0.4) q[1], q[2]; cry(b) q[2], q[3];';
    expect(entanglers(text, { basisGates: ['r', 'rz', 'rxx'] })).toBe(3);
  });

  it('finds a layout without swaps where there is one', () => {
    const ring = Array.from(
      { length: 12 },
      (_, i) => `cx q[${(5 * i) % 12}], q[${(5 * i + 5) % 12}];`,
    );
    const circuit = qasm(`qubit[12] q; ${ring.join('')}`);
    const result = compiled(circuit, { basisGates: IBM, couplingMap: heavyHex(4, 11) });
    expect(pairsOf(result.circuit)).toHaveLength(12);
    expect(result.finalLayout).toEqual(result.initialLayout);
  });
});

describe('measurements and classical control', () => {
  const start =
    'input float a; input float b; qubit[4] q; bit[4] c; bit m; ry(0.7) q[0]; ry(1.9) q[1]; rx(a) q[2]; h q[3];';
  const tangle =
    'cx q[0], q[1]; cx q[1], q[2]; ry(b) q[2]; cx q[2], q[0]; cx q[3], q[1]; cx q[0], q[3];';

  it.each([
    `m = measure q[1]; if (m) { ${tangle} } else { swap q[0], q[2]; } reset q[1]; ${tangle}`,
    `${tangle} m = measure q[0]; if (m) x q[3]; c[0] = measure q[3]; if (c[0]) cx q[2], q[0]; h q[0];`,
    `uint[2] n = 0; m = measure q[3]; rx(0.4) q[3];
     while (n < 3) { n += 1; ${tangle} m = measure q[2]; h q[2];
       if (m) { ccx q[0], q[3], q[1]; if (n == 2) break; continue; } ry(0.3) q[0]; cx q[2], q[3]; }`,
    `uint[2] n = 1; m = measure q[0]; if (m) n = 3; rx(n * 0.4) q[1]; crz(n * 0.3) q[1], q[3]; n = 0; h q[3]; ${tangle}`,
  ])('keep their distribution: %s', (text) => {
    const circuit = qasm(`${start} ${text} c = measure q;`);
    for (const basisGates of BASES.slice(1, 4)) {
      expectSameOutcomes(circuit, compiled(circuit, { basisGates, couplingMap: oneWay(line(5)) }));
    }
  });

  it('keep final measurements final', () => {
    const circuit = qasm(
      `${start} ${tangle} c[1] = measure q[1]; barrier q; ccx q[0], q[2], q[3]; c[0] = measure q[3];`,
    );
    const result = compiled(circuit, { basisGates: IBM, couplingMap: line(4) });
    expect(isDynamic(result.circuit)).toBe(false);
    expect(spelled(result.circuit)).toContain('barrier');
    expectSameOutcomes(circuit, result);
  });

  it('keep first resets ahead of all swaps', () => {
    const late = 'cx q[0], q[3]; cx q[0], q[2]; cx q[1], q[3]; cx q[1], q[2];';
    const circuit = qasm(`qubit[4] q; reset q; h q[0]; ${late}`);
    const options = { initialLayout: [0, 1, 2, 3] };
    const result = compiled(circuit, { basisGates: IBM, couplingMap: line(4) }, options);
    expect(spelled(result.circuit).lastIndexOf('reset')).toBe(3);
  });

  it('need no room for idle qubits', () => {
    const text = 'qubit[40] q; bit[2] c; ry(1) q[31]; barrier q; cx q[31], q[7];';
    const circuit = qasm(`${text} c[0] = measure q[7]; c[1] = measure q[20];`);
    const target = { basisGates: IBM, couplingMap: line(3) };
    const result = compiled(circuit, target);
    expect(result.finalLayout.filter((place) => place !== NO_PLACE)).toHaveLength(3);
    expectSameOutcomes(circuit, result);
    expect(whyNotCompilable(qasm(text), readTarget(target))).toMatch(/40 qubits.* only 3/);
  });

  it('keep a delay in its place', () => {
    const circuit = qasm('qubit q; bit c; h q; delay[2us] q; h q; c = measure q; delay[1us] q;');
    const names = spelled(compiled(circuit, { basisGates: ['u', 'delay'] }).circuit);
    expect(names).toEqual(['u', 'delay', 'u', 'measure', 'delay']);
  });
});

describe('a circuit that fits', () => {
  const target = { basisGates: IBM, couplingMap: line(3) };
  const circuit = qasm('qubit[3] q; x q[2]; x q[2]; cz q[1], q[2]; cz q[1], q[2]; rz(0) q[0];');

  it('is left as it is', () => {
    const result = compiled(circuit, target);
    expect(result.circuit.operations).toEqual(circuit.operations);
    expect(result.finalLayout).toEqual([0, 1, 2]);
  });

  it('has only its added gates translated', () => {
    const added = (...args: Parameters<typeof call>): GateCall => ({
      ...call(...args),
      added: true,
    });
    const operations = circuit.operations
      .toSpliced(3, 0, added('h', [1]), added('y', [2]), added('h', [1]))
      .concat(added('u', [0], [parameter(0), 0, parameter(1)]));
    const longer = { ...circuit, parameters: ['a', 'b'], operations };
    const result = compiled(longer, target, { verbatim: true });
    const kept = result.circuit.operations.filter((each) => circuit.operations.includes(each));
    expect(kept).toEqual(circuit.operations);
    expect(callsOf(result.circuit).filter(({ qubits }) => String(qubits) === '1')).toEqual([]);
    expectEqual(longer, result);
  });

  it('may define a basis gate in its own way, but not as another gate', () => {
    const source = { basisGates: ['u', 'rzz'] };
    const defining = (body: string): Circuit =>
      qasm(`gate rzz(t) a, b { ${body} } qubit[2] q; rzz(4) q[0], q[1];`);
    const same = defining('cx b, a; p(t) a; cx b, a;');
    expect(spelled(compiled(same, source, { verbatim: true }).circuit)).toEqual(['rzz']);
    const other = defining('cx b, a; p(2 * t) a; cx b, a;');
    expectEqual(other, compiled(other, source));
  });
});

describe('a calibrated target', () => {
  const couplingMap = grid(3, 3);
  const withErrors = (errors: Record<string, number>): TargetSource => ({
    basisGates: IBM,
    couplingMap,
    calibration: {
      qubits: Array.from({ length: 9 }, (_, i) => ({ flip0: errors[`read ${i}`] ?? 0.01 })),
      gates: [
        ...couplingMap.map((qubits) => ({
          gate: 'cz',
          qubits,
          error: errors[String(qubits)] ?? 0.01,
        })),
        ...[0, 4].map((i) => ({ gate: 'sx', qubits: [i], error: errors[`sx ${i}`] ?? 1e-4 })),
      ],
    },
  });
  const chain = qasm('qubit[4] q; h q[0]; cx q[0], q[1]; cx q[1], q[2]; cx q[2], q[3];');
  const dense = qasm('qubit[4] q; h q; ccx q[0], q[1], q[2]; ccx q[3], q[2], q[0]; cx q[1], q[3];');

  it.each([0.3, 1])('has its pairs and qubits with an error of %f avoided', (error) => {
    for (const circuit of [chain, dense]) {
      for (const pair of ['1,2', '4,5', '6,7']) {
        const result = compiled(
          circuit,
          withErrors({ [pair]: error, 'read 3': error, 'sx 0': error }),
        );
        const places = callsOf(result.circuit).map(({ qubits }) => String(qubits));
        expect(places).not.toContain(pair);
        expect(result.finalLayout).not.toContain(3);
        expect(places).not.toContain('0');
        expectEqual(circuit, result);
      }
    }
  });

  it('has its best pair chosen', () => {
    const { circuit } = compiled(qasm('qubit[2] q; cx q[0], q[1];'), withErrors({ '5,8': 0.004 }));
    expect(pairsOf(circuit)[0].qubits).toEqual([5, 8]);
  });

  it('may be in pieces', () => {
    const target = {
      basisGates: IBM,
      couplingMap: [
        [0, 1],
        [2, 3],
        [3, 4],
      ],
    };
    const circuit = qasm('qubit[5] q; h q; ccx q[0], q[4], q[2]; cx q[3], q[1];');
    expectEqual(circuit, compiled(circuit, target));
  });
});

describe('refusals', () => {
  const calibration = { gates: [{ gate: 'cz', qubits: [2, 1], error: 1 }] };
  const target = readTarget({ basisGates: IBM, couplingMap: line(4), calibration });

  it.each<[string, CompileOptions, RegExp]>([
    ['delay[1us] q[0];', {}, /"delay" is not among/],
    ['ccx q[0], q[1], q[2];', {}, /groups of 3, and working couplings only in groups of 2, 2/],
    ['h q[0];', { verbatim: true }, /"h" is not among the basis gates/],
    ['cz q[1], q[0];', { verbatim: true }, /\[1, 0\], which is not in the coupling map/],
    ['cz q[1], q[2];', { verbatim: true }, /"cz" on \[1, 2\] is broken/],
    ['h q[0];', { initialLayout: [0, 1] }, /3 qubits, and "initialLayout" places 2/],
    ['h q[0];', { initialLayout: [0, 1, 1] }, /qubit 1 twice/],
    ['h q[0];', { initialLayout: [0, 1, 4] }, /qubit 4, and there are only 4/],
    ['cx q[0], q[1];', { initialLayout: [0, 3, 1] }, /no working couplings lead/],
    ['gate g(t) x { pow(0.5) @ U(t, 1, 2) x; } g(a) q[0];', {}, /until its angles are known/],
  ])('of %s with %j', (text, options, reason) => {
    const circuit = qasm(`input float a; qubit[3] q; ${text}`);
    expect(whyNotCompilable(circuit, target, options)).toMatch(reason);
    expect(() => compile(circuit, target, options)).toThrow(reason);
  });

  it.each<[Partial<TargetSource>, RegExp]>([
    [{ basisGates: ['u', 'cnz'] }, /^basisGates\[1\]: There is no standard gate/],
    [{ basisGates: ['u', 'ccx'] }, /^basisGates\[1\]: .* acts on 3/],
    [{ basisGates: ['h', 't', 'cx'] }, /^basisGates: These cannot make every one-qubit gate/],
    [{ basisGates: ['u', 'iswap'] }, /^basisGates: .* none is listed/],
    [{ couplingMap: [[1, 1]] }, /^couplingMap\[0\]: A pair needs two/],
    [{ couplingMap: [[0, 2]] }, /^couplingMap\[0\]: There is no qubit 2/],
    [{ calibration: { gates: [{ gate: 'cz', qubits: [0] }] } }, /^calibration.gates\[0\].qubits/],
  ])('of the target %j', (source, reason) => {
    expect(() => readTarget({ numQubits: 2, basisGates: IBM, ...source })).toThrow(reason);
  });
});

describe('inPlace', () => {
  const folded = qasm(`input float a; input float b; qubit[4] q;
    sx q[3]; rz(a) q[3]; sx q[3]; x q[2]; sx q[2]; id q[2];
    cz q[3], q[2]; cz q[3], q[2]; cz q[3], q[2]; rz(b) q[2]; sx q[2];`);
  const pairs = [
    [0, 1],
    [1, 2],
    [3, 2],
  ];

  it.each(['r cz', 'r rxx', 'rx ry rzz'])('keeps the qubits and the folds in %s', (basis) => {
    const result = compiled(
      folded,
      { basisGates: basis.split(' '), couplingMap: pairs },
      { inPlace: true },
    );
    expectEqual(folded, result);
    expect(result.finalLayout).toEqual([0, 1, 2, 3]);
    expect(pairsOf(result.circuit).map(({ qubits }) => qubits)).toEqual(Array(3).fill([3, 2]));
  });

  it('compiles as usual a circuit that needs more', () => {
    const far = qasm('qubit[4] q; sx q[0]; h q[1]; cz q[0], q[3]; cx q[1], q[0];');
    const target = { basisGates: ['r', 'rxx'], couplingMap: pairs };
    expect(compiled(far, target, { inPlace: true })).toEqual(compiled(far, target));
  });
});
