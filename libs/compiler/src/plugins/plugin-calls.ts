import { call, isStandard, STANDARD_GATES, type Gate, type GateCall } from '@shotyard/circuit';
import { JobFailure, messageOf, quoted } from '@shotyard/contracts';
import { entry, upTo } from '@shotyard/linalg';
import { placedOn } from '../synthesis/call-lists.ts';
import type { BasisGates } from '../synthesis/one-qubit.ts';
import { readAnswer } from './plugin-answer.ts';
import type { SynthesisPlugin, SynthesisRequest } from './plugin.ts';

/** If a job names a plugin that the operator has not: the end of a sentence that says so. */
export function whyNoPlugins(
  names: readonly string[],
  installed: readonly SynthesisPlugin[],
): string | undefined {
  const known = installed.map(({ name }) => name);
  const missing = names.find((name) => !known.includes(name));
  if (missing === undefined) return undefined;
  const others = known.length > 0 ? `it names ${known.join(', ')}` : 'it names none';
  return `there is no synthesis plugin ${quoted(missing)} in SHOTYARD_SYNTHESIS (${others})`;
}

/** The plugins that a job names, in its order. */
export function choosePlugins(
  names: readonly string[],
  installed: readonly SynthesisPlugin[],
): SynthesisPlugin[] {
  const why = whyNoPlugins(names, installed);
  if (why) throw new JobFailure('synthesis-error', `On this worker ${why}.`);
  return names.map((name) => installed.find((plugin) => plugin.name === name)!);
}

/** A circuit may define a `swap` or a `unitary` of its own, which is not what a plugin means. */
function isKnownAs(gate: Gate, names: readonly string[]): boolean {
  if (!names.includes(gate.name)) return false;
  if (gate.name === 'unitary') return !gate.isCustom;
  return isStandard(gate) || !STANDARD_GATES.has(gate.name);
}

function requestFor(
  { gates, minQubits = 1, maxQubits = Infinity }: SynthesisPlugin,
  { gate, params }: GateCall,
  basis: BasisGates,
): SynthesisRequest | undefined {
  const { numQubits } = gate;
  const base = isKnownAs(gate, gates) ? gate : gate.control?.base;
  if (!base || !isKnownAs(base, gates)) return undefined;
  if (numQubits < minQubits || numQubits > maxQubits) return undefined;
  if (!params.every((angle) => typeof angle === 'number')) return undefined;
  const matrix = base.name === 'unitary' ? base.matrix?.([]) : undefined;
  const indices = upTo(matrix?.rows ?? 0);
  return {
    gate: base.name,
    numQubits,
    controls: base === gate ? [] : [...gate.control!.states],
    params: [...params],
    matrix: matrix && indices.map((row) => indices.map((col) => entry(matrix, row, col))),
    basisGates: [...basis],
  };
}

/**
 * The answer of the first plugin that takes a call, in standard gates on the call's qubits and up
 * to a phase; `undefined` if none does. Do not offer the answer's own gates to the plugins.
 */
export function pluginCalls(
  root: GateCall,
  plugins: readonly SynthesisPlugin[],
  basis: BasisGates,
): GateCall[] | undefined {
  for (const plugin of plugins) {
    const request = requestFor(plugin, root, basis);
    if (!request) continue;
    try {
      const answer: unknown = plugin.synthesize(request);
      // It is refused below; left alone, its rejection would end the process.
      if (answer instanceof Promise) answer.catch(() => undefined);
      if (answer === undefined || answer === null) continue;
      const asked = call(root.gate, upTo(root.qubits.length), root.params);
      return placedOn(root.qubits, readAnswer(answer, asked));
    } catch (error) {
      throw new JobFailure(
        'synthesis-error',
        `The synthesis plugin ${quoted(plugin.name)} failed on ${quoted(root.gate.name)}: ${messageOf(error)}`,
      );
    }
  }
  return undefined;
}
