import { fileURLToPath } from 'node:url';
import {
  call,
  controlled,
  customGate,
  matrixGate,
  parameter,
  standardGate,
} from '@shotyard/circuit';
import { fromRows, RandomStream } from '@shotyard/linalg';
import { expect, it, vi } from 'vitest';
import { distanceUpToPhase } from '../synthesis/phase-distance.ts';
import { unitaryCalls } from '../synthesis/shannon.ts';
import { haarUnitary, matrixOf } from '../synthesis/testing/unitaries.ts';
import { loadSynthesisPlugins } from './load-synthesis-plugins.ts';
import { choosePlugins, pluginCalls } from './plugin-calls.ts';
import type { SynthesisPlugin } from './plugin.ts';

const example = (name: string): string =>
  fileURLToPath(new URL(`../../../../examples/${name}/index.js`, import.meta.url));
const BASIS = ['u', 'cx'];
const plugin = (gates: string[], synthesize: SynthesisPlugin['synthesize']): SynthesisPlugin => ({
  name: 'mine',
  gates,
  synthesize,
});

it('loads the example, which takes what it declares and may decline', async () => {
  const plugins = choosePlugins(
    ['line-toffoli'],
    await loadSynthesisPlugins(example('line-toffoli')),
  );
  const toffoli = call('ccx', [2, 0, 1]);
  const calls = pluginCalls(toffoli, plugins, BASIS)!;
  expect(calls.filter(({ gate }) => gate.name === 'cx')).toHaveLength(8);
  expect(distanceUpToPhase(matrixOf(3, calls).data, matrixOf(3, [toffoli]).data)).toBeLessThan(
    1e-14,
  );
  const open = call(controlled(standardGate('x'), [0, 1]), [0, 1, 2]);
  for (const other of [
    open,
    call('cx', [0, 1]),
    call('c3x', [0, 1, 2, 3]),
    call('ccz', [0, 1, 2]),
  ]) {
    expect(pluginCalls(other, plugins, BASIS)).toBeUndefined();
  }
  expect(() => choosePlugins(['other'], plugins)).toThrow(
    /no synthesis plugin "other".*line-toffoli/,
  );
});

it('does not load what is no synthesis plugin', async () => {
  expect(await loadSynthesisPlugins('')).toEqual([]);
  await expect(loadSynthesisPlugins(example('classical-logic'))).rejects.toThrow(
    /classical-logic.* of SHOTYARD_SYNTHESIS: synthesize/,
  );
});

it('hands a unitary to the next plugin when one declines', () => {
  const root = call(matrixGate(haarUnitary(4, new RandomStream(1))), [1, 0]);
  const declining = vi.fn(() => undefined);
  const answering = plugin(['unitary'], ({ matrix }) =>
    unitaryCalls(fromRows(matrix!)).map(({ gate, qubits, params }) => {
      return { gate: gate.name, qubits, params: params as number[] };
    }),
  );
  const calls = pluginCalls(root, [plugin(['unitary'], declining), answering], BASIS)!;
  expect(declining).toHaveBeenCalledOnce();
  expect(distanceUpToPhase(matrixOf(2, calls).data, matrixOf(2, [root]).data)).toBeLessThan(1e-13);
});

it("offers a circuit's own gate by name, but no namesake of a standard gate and no symbolic angle", () => {
  const synthesize = vi.fn(() => [{ gate: 'p', qubits: [0], params: [0.3] }]);
  const plugins = [plugin(['tilt', 'rz'], synthesize)];
  const own = (name: string) => customGate(name, 1, 1, [call('rz', [0], [parameter(0)])]);
  expect(pluginCalls(call(own('rz'), [4], [0.3]), plugins, BASIS)).toBeUndefined();
  expect(pluginCalls(call(own('tilt'), [4], [parameter(0)]), plugins, BASIS)).toBeUndefined();
  expect(pluginCalls(call(own('tilt'), [4], [0.3]), plugins, BASIS)).toEqual([
    call('p', [4], [0.3]),
  ]);
  expect(synthesize.mock.calls).toEqual([
    [{ gate: 'tilt', numQubits: 1, controls: [], params: [0.3], basisGates: BASIS }],
  ]);
});

it.each<[() => unknown, string]>([
  [() => [{ gate: 'cp', qubits: [0, 1], params: [0.3] }], 'its answer differs from the gate'],
  [() => [{ gate: 'crz', qubits: [1, 0], params: [0.3] }], 'its answer differs from the gate'],
  [() => [{ gate: 'crz', qubits: [0, 1], params: [0.3001] }], 'its answer differs from the gate'],
  [() => [{ gate: 'crz', qubits: [0, 1], params: [NaN] }], 'entry 0 of its answer is not'],
  [() => [{ gate: 'crz', qubits: [0, 1] }], 'entry 0 of its answer needs 1 angle'],
  [() => [{ gate: 'cx', qubits: [0, 2] }], 'entry 0 of its answer needs 2 different qubits'],
  [() => [{ gate: 'warp', qubits: [0] }], 'entry 0 of its answer is "warp"'],
  [() => Promise.reject(new Error('late')), 'it must return a list'],
  [() => JSON.parse('') as unknown, 'Unexpected end of JSON'],
])('names the plugin in failure %#', (synthesize, message) => {
  const plugins = [plugin(['rz'], synthesize as SynthesisPlugin['synthesize'])];
  expect(() => pluginCalls(call('crz', [3, 1], [0.3]), plugins, BASIS)).toThrow(
    `The synthesis plugin "mine" failed on "crz": ${message}`,
  );
});
