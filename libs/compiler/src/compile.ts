import { relabel, type Circuit, type Operation } from '@shotyard/circuit';
import { JobFailure } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { asWritten } from './as-written.ts';
import { joinedQubits, regionsFor } from './layout/regions.ts';
import type { CompileOptions } from './options.ts';
import { PairSynthesis } from './pair-synthesis.ts';
import { Lowering } from './passes/lower.ts';
import { simplify } from './passes/simplify.ts';
import { translate } from './passes/translate.ts';
import { place } from './place.ts';
import { choosePlugins } from './plugins/plugin-calls.ts';
import type { SynthesisPlugin } from './plugins/plugin.ts';
import { judge, usedQubits } from './refusal.ts';
import type { Target } from './target/target.ts';

/**
 * In a layout: an idle qubit for which the target has no room. Only a circuit that is wider than the
 * target has any, and such a circuit is compiled only if it has a measurement.
 */
export const NO_PLACE = -1;

export interface Compiled {
  /** On all the target's qubits, with the bits, registers and parameters that it had. */
  readonly circuit: Circuit;
  /** Entry i is the physical qubit that holds qubit i at the start. */
  readonly initialLayout: readonly number[];
  /** The same at the end. */
  readonly finalLayout: readonly number[];
}

/** Numbers the qubits below the target's width. Idle ones make way where there are too many. */
function numbering(circuit: Circuit, target: Target): number[] {
  const all = upTo(circuit.numQubits);
  if (circuit.numQubits <= target.numQubits) return all;
  const numbers = all.map(() => NO_PLACE);
  [...new Set([...usedQubits(circuit), ...all])]
    .slice(0, target.numQubits)
    .forEach((qubit, number) => (numbers[qubit] = number));
  return numbers;
}

/** Only barriers name qubits that have no place. */
function withoutPlaceless(operations: readonly Operation[]): Operation[] {
  return operations.flatMap((operation): Operation | [] => {
    if (operation.kind === 'while') return { ...operation, body: withoutPlaceless(operation.body) };
    if (operation.kind === 'if') {
      const [then, otherwise] = [operation.then, operation.otherwise].map(withoutPlaceless);
      return { ...operation, then, otherwise };
    }
    if (operation.kind !== 'barrier') return operation;
    const qubits = operation.qubits.filter((qubit) => qubit !== NO_PLACE);
    return qubits.length > 0 ? { kind: 'barrier', qubits } : [];
  });
}

function rewrite(
  circuit: Circuit,
  target: Target,
  options: CompileOptions,
  plugins: readonly SynthesisPlugin[],
): Compiled {
  const numbers = numbering(circuit, target);
  const operations =
    circuit.numQubits <= target.numQubits
      ? circuit.operations
      : withoutPlaceless(relabel(circuit.operations, (qubit) => numbers[qubit]));
  const { initialLayout } = options;
  const given =
    initialLayout &&
    Int32Array.from({ length: target.numQubits }, (_, i) => initialLayout[i] ?? -1);
  const regions: (number[] | undefined)[] = [];
  if (!target.isUniform && !given) {
    const groups = joinedQubits(circuit);
    regionsFor(groups, target)!.forEach((region, i) => {
      for (const qubit of groups[i]) regions[numbers[qubit]] = region;
    });
  }

  const synthesis = new PairSynthesis(target);
  const lowering = new Lowering(target, synthesis, choosePlugins(options.synthesis ?? [], plugins));
  const steps = simplify(lowering.lower(operations), synthesis);
  const routed = place(steps, { target, width: circuit.numQubits, synthesis, regions, given });
  const layoutOf = (places: ArrayLike<number>): number[] =>
    numbers.map((number) => (number === NO_PLACE ? NO_PLACE : places[number]));
  return {
    circuit: {
      ...circuit,
      numQubits: target.numQubits,
      operations: translate(routed.steps, target),
    },
    initialLayout: layoutOf(routed.initial),
    finalLayout: layoutOf(routed.final),
  };
}

/** Completes "... cannot run this circuit: ". It compiles nothing, and so is quick. */
export function whyNotCompilable(
  circuit: Circuit,
  target: Target,
  options: CompileOptions = {},
  plugins: readonly SynthesisPlugin[] = [],
): string | undefined {
  const verdict = judge(circuit, target, options, plugins);
  return 'reason' in verdict ? verdict.reason : undefined;
}

/**
 * The circuit in the target's gates and on its couplings, equal up to the layouts and a global
 * phase. The same arguments give the same answer. Throws a `JobFailure` for what
 * `whyNotCompilable` refuses.
 */
export function compile(
  circuit: Circuit,
  target: Target,
  options: CompileOptions = {},
  plugins: readonly SynthesisPlugin[] = [],
): Compiled {
  const verdict = judge(circuit, target, options, plugins);
  if ('reason' in verdict) {
    throw new JobFailure('not-compilable', `The circuit cannot be compiled: ${verdict.reason}.`);
  }
  if (!verdict.fitting) return rewrite(circuit, target, options, plugins);
  const layout =
    options.initialLayout ??
    Array.from({ length: circuit.numQubits }, (_, i) => (i < target.numQubits ? i : NO_PLACE));
  const operations = asWritten(verdict.fitting, target);
  return {
    circuit: { ...circuit, numQubits: target.numQubits, operations },
    initialLayout: layout,
    finalLayout: layout,
  };
}
