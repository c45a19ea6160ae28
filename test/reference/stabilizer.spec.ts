import { call, standardGate, type Circuit, type Operation } from '@shotyard/circuit';
import { buildAddon, stabilizer } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { pauliNoise, type NoiseChannel } from '@shotyard/quantum';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runPython } from './sources.ts';

const SHOTS = 200_000;
const NAMES = 'h s sdg sx sxdg x y z cx cy cz swap iswap'.split(' ');

const cases = [45, 130, 700].map((numQubits) => {
  const random = new RandomStream(numQubits);
  const gates = Array.from({ length: 30 * numQubits }, () => {
    const name = NAMES[random.integer(NAMES.length)];
    const first = random.integer(numQubits);
    const second = (first + 1 + random.integer(numQubits - 1)) % numQubits;
    return [name, [first, second].slice(0, standardGate(name).numQubits)] as const;
  });
  return { numQubits, gates };
});

interface Answer {
  expectations: { letters: string; qubits: number[]; value: number }[][];
  code: {
    numQubits: number;
    instructions: [name: string, targets: number[], args: number[]][];
    detectors: number[][];
    counts: number[];
    /** Shots in which a detector and the next both fire. */
    pairCounts: number[];
  };
}

const [{ expectations, code }] = await Promise.all([
  runPython<Answer>('stim_values.py', { cases, shots: SHOTS }),
  buildAddon(),
]);

function channelOf(name: string, p: number): NoiseChannel {
  if (name === 'X_ERROR') return pauliNoise(1, [{ x: 1, z: 0, probability: p }]);
  if (name === 'Z_ERROR') return pauliNoise(1, [{ x: 0, z: 1, probability: p }]);
  const width = { DEPOLARIZE1: 1, DEPOLARIZE2: 2 }[name]!;
  const length = 4 ** width - 1;
  const errors = Array.from({ length }, (_, i) => ({
    x: (i + 1) % 2 ** width,
    z: (i + 1) >> width,
    probability: p / length,
  }));
  return pauliNoise(width, errors);
}

function surfaceCode(): Circuit {
  let numBits = 0;
  const operations = code.instructions.flatMap(([name, targets, [p]]) => {
    const channel = p === undefined ? undefined : channelOf(name, p);
    const width = channel?.numQubits ?? (name === 'CX' ? 2 : 1);
    return targets.flatMap((qubit, i): Operation[] => {
      if (i % width !== 0) return [];
      const qubits = targets.slice(i, i + width);
      if (channel) return [{ kind: 'noise', channel, qubits }];
      if (name === 'H' || name === 'CX') return [call(name.toLowerCase(), qubits)];
      const turn = name.endsWith('X') ? [call('h', qubits)] : [];
      const steps: Operation[] = [];
      if (name.includes('M')) steps.push(...turn, { kind: 'measure', qubit, bit: numBits++ });
      if (name.includes('R')) steps.push({ kind: 'reset', qubit });
      return [...steps, ...turn];
    });
  });
  const registers = [{ name: 'c', start: 0, size: numBits }];
  return { numQubits: code.numQubits, numBits, registers, parameters: [], operations };
}

/** The difference of two binomial counts, in standard errors. */
function deviation(ours: number, theirs: number): number {
  const rate = (ours + theirs) / (2 * SHOTS);
  return Math.abs(ours - theirs) / Math.sqrt(2 * SHOTS * rate * (1 - rate));
}

afterEach(() => void vi.unstubAllEnvs());

describe.each([...new Set(['typescript', stabilizer.kernel()])])('the %s kernel', (kernel) => {
  const row = { values: new Float64Array(), random: new RandomStream(kernel) };
  const request = { options: {}, threads: 2 };

  it("gives Stim's expectation values", () => {
    vi.stubEnv('SHOTYARD_KERNEL', kernel);
    for (const [i, { numQubits, gates }] of cases.entries()) {
      const operations = gates.map(([name, qubits]) => call(name, qubits));
      const [{ values }] = stabilizer.expectations({
        ...request,
        circuit: { numQubits, numBits: 0, registers: [], parameters: [], operations },
        observables: expectations[i].map((pauli) => ({ terms: [{ ...pauli, coefficient: 1 }] })),
        rows: [{ ...row, observables: [...expectations[i].keys()] }],
      });
      expect([...values]).toEqual(expectations[i].map(({ value }) => value));
      expect(new Set(values)).toEqual(new Set([-1, 0, 1]));
    }
  });

  it("gives Stim's detection rates in a surface code, within 4.5 standard errors", () => {
    vi.stubEnv('SHOTYARD_KERNEL', kernel);
    const rows = [{ ...row, shots: SHOTS }];
    const [{ data }] = stabilizer.sample({ ...request, circuit: surfaceCode(), rows });
    const stride = data.length / SHOTS;
    const events = code.detectors.map((bits) => {
      const fired = new Uint8Array(SHOTS);
      for (const bit of bits) {
        for (let shot = 0; shot < SHOTS; shot++) {
          fired[shot] ^= (data[shot * stride + (bit >> 3)] >> (bit & 7)) & 1;
        }
      }
      return fired;
    });
    expect(events.length).toBe(121);
    events.forEach((fired, i) => {
      const next = events[(i + 1) % events.length];
      let [count, pairCount] = [0, 0];
      for (let shot = 0; shot < SHOTS; shot++) {
        count += fired[shot];
        pairCount += fired[shot] & next[shot];
      }
      expect(deviation(count, code.counts[i]), `detector ${i}`).toBeLessThan(4.5);
      expect(deviation(pairCount, code.pairCounts[i]), `pair ${i}`).toBeLessThan(4.5);
    });
  });
});
