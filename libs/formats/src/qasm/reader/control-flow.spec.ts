import { isDynamic } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { parseQasm } from '../index.ts';
import { anglesOf } from '../testing/one-shot.ts';

/** One piece of a program, in OpenQASM and in JavaScript, whose own control flow is the oracle. */
type Twin = readonly [qasm: string, script: string];

const same = (text: string): Twin => [text, text];
const show = (name: string): Twin => [`rz(${name}) q;`, `show(${name});`];

function twin(parts: TemplateStringsArray, ...holes: (Twin | string | number)[]): Twin {
  const side = (k: 0 | 1): string =>
    String.raw(parts, ...holes.map((hole) => (typeof hole === 'object' ? hole[k] : hole)));
  return [side(0), side(1)];
}

interface Place {
  readonly names: readonly string[];
  readonly inLoop: boolean;
  readonly inSubroutine: boolean;
  readonly depth: number;
}

function randomProgram(random: RandomStream): Twin {
  const pick = <Item>(items: readonly Item[]): Item => items[random.integer(items.length)];
  const int: Twin = ['int[16]', 'let'];
  let count = 0;

  function value({ names, inSubroutine }: Place): Twin {
    const calls: Twin[] = inSubroutine ? [] : [same(`f(${pick(names)})`)];
    const leaf = pick([
      same(pick(names)),
      same(pick(names)),
      ['int(measure q)', 'measure()'] as Twin,
      ...calls,
    ]);
    return pick([same(String(random.integer(3))), leaf, twin`(${leaf} + ${pick(names)} + 1) % 4`]);
  }

  function condition(place: Place): Twin {
    const test = (): Twin => twin`${value(place)} ${pick(['==', '<', '!='])} ${random.integer(3)}`;
    return pick([test(), test(), twin`${test()} ${pick(['&&', '||'])} ${test()}`]);
  }

  function statement(place: Place): Twin {
    const nested = (change: Partial<Place> = {}): Twin =>
      block({ ...place, ...change, depth: place.depth - 1 });
    const name = `i${count++}`;
    const simple = [
      () => show(pick(place.names)),
      () => twin`${pick(place.names.filter((each) => each[0] !== 'i'))} = ${value(place)};`,
    ];
    const jumps = [
      ...(place.inLoop ? [() => same('break;'), () => same('continue;')] : []),
      ...(place.inSubroutine ? [() => twin`return ${value(place)};`] : []),
    ];
    if (place.depth === 0) return pick([...simple, ...simple, ...jumps])();
    const loopBody = (): Twin => nested({ inLoop: true, names: [...place.names, name] });
    const [open, close]: Twin[] = [
      ['', ': {'],
      ['', 'break;'],
    ];
    return pick([
      ...simple,
      ...simple,
      () => twin`if (${condition(place)}) ${nested()}`,
      () => twin`if (${condition(place)}) ${nested()} else ${nested()}`,
      () => twin`for ${[`int ${name} in [0:2]`, `(const ${name} of [0, 1, 2])`]} ${loopBody()}`,
      () =>
        twin`{ ${int} ${name} = 0; while (${name} < 3 && (${condition(place)})) { ${name} += 1; ${loopBody()} } }`,
      () =>
        twin`{ ${int} v${name} = ${value(place)}; ${nested({ names: [...place.names, `v${name}`] })} }`,
      () => {
        const arm = (): Twin => twin`${open} ${nested({ inLoop: false })} ${close} ${['', '}']}`;
        return twin`switch (${value(place)}) { case 0${[', 3', ': case 3']} ${arm()} case 1 ${arm()} default ${arm()} }`;
      },
    ])();
  }

  function block(place: Place): Twin {
    return twin`{ ${statement(place)} ${statement(place)} ${statement(place)} }`;
  }

  const names = ['a', 'b'];
  const heading: Twin = ['qubit q; def f(int[16] a) -> int[16]', 'function f(a)'];
  const subroutine = block({ names, inLoop: false, inSubroutine: true, depth: 2 });
  const main = block({ names, inLoop: false, inSubroutine: false, depth: 2 });
  return twin`${heading} { ${int} b = 1; ${subroutine} return b; } ${int} a = 2; ${int} b = 0; ${main} ${show('a')} ${show('b')}`;
}

it('runs random loops, jumps and calls as JavaScript does', () => {
  for (let round = 0; round < Number(process.env.FUZZ_ROUNDS ?? 500); round++) {
    const random = new RandomStream('control flow').fork(round);
    const [qasm, script] = randomProgram(random);
    const outcomes = Array.from({ length: 200 }, () => random.integer(2));
    const shown: number[] = [];
    const pending = [...outcomes];
    new Function('show', 'measure', script)(
      (value: number) => shown.push(value),
      () => pending.shift() ?? 0,
    );
    expect(anglesOf(qasm, outcomes), qasm).toEqual(shown);
  }
});

it('leaves nothing to the shots where the text decides everything', () => {
  const text = `qubit[4] q;
    def triangle(int n) -> int { if (n == 0) return 0; return n + triangle(n - 1); }
    int i = 0;
    while (i < 4) { i += 1; if (i == 2) continue; rz(triangle(i)) q[i - 1]; }
    for int k in [9:-2:0] { if (k < 5) break; rz(k) q[0]; }
    switch (i) { case 1, 4 { rz(0.5) q[0]; } default { x q; } }
    for float f in {1 / 4, 2.5} rz(f) q[0];
    for int k in [0:1000000000000] break;`;
  expect(anglesOf(text)).toEqual([1, 6, 10, 9, 7, 5, 0.5, 0.25, 2.5]);
  expect(isDynamic(parseQasm(text))).toBe(false);
  expect(parseQasm(text).numBits).toBe(0);
});

it('returns from inside an endless loop', () => {
  const text = `qubit q;
    def tries(qubit a) -> uint[8] { uint[8] n; while (true) { n += 1; if (measure a) return n; } }
    rz(tries(q)) q; rz(tries(q)) q;`;
  expect(anglesOf(text, [0, 0, 1, 1])).toEqual([3, 1]);
});

it('loops over the bits that a register had at the start', () => {
  const text = 'qubit[3] q; bit[3] c = measure q; for bit b in c { c = 0; rz(b) q[0]; }';
  expect(anglesOf(text, [1, 1, 0])).toEqual([1, 1, 0]);
});

it('takes a switch with more cases than blocks may nest', () => {
  const cases = Array.from({ length: 500 }, (_, i) => `case ${i} { rz(${i}) q[0]; }`).join(' ');
  const text = `qubit[9] q; bit[9] c = measure q; switch (c) { ${cases} default { rz(-1) q[0]; } }`;
  expect(anglesOf(text, [1, 1, 0, 1, 0, 0, 0, 0, 1])).toEqual([267]);
  expect(anglesOf(text, new Array(9).fill(1))).toEqual([-1]);
});
