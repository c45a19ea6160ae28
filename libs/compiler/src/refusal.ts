import {
  hasMeasurement,
  innerOperations,
  isStandard,
  qubitsOf,
  relabel,
  substitute,
  parameter,
  type Circuit,
  type Gate,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { firstMisfit } from './as-written.ts';
import { inPlace } from './in-place.ts';
import { joinedQubits, regionsFor } from './layout/regions.ts';
import type { CompileOptions } from './options.ts';
import { knownAngles } from './passes/lower.ts';
import { whyNoPlugins } from './plugins/plugin-calls.ts';
import type { SynthesisPlugin } from './plugins/plugin.ts';
import { WIDEST_UNITARY } from './synthesis/index.ts';
import type { Target } from './target/target.ts';

function* everyOperation(operations: readonly Operation[]): Generator<Operation> {
  for (const operation of operations) {
    yield operation;
    if (operation.kind === 'if' || operation.kind === 'while') {
      yield* everyOperation(innerOperations(operation));
    }
  }
}

/** The qubits that anything but a barrier names, ascending. */
export function usedQubits({ numQubits, operations }: Circuit): number[] {
  const isUsed = new Uint8Array(numQubits);
  for (const operation of everyOperation(operations)) {
    if (['barrier', 'if', 'while'].includes(operation.kind)) continue;
    for (const qubit of qubitsOf(operation)) isUsed[qubit] = 1;
  }
  return [...isUsed.keys()].filter((qubit) => isUsed[qubit]);
}

/** A gate that has a matrix alone, such as a fractional power, and is reached with a symbolic angle. */
function undefinedGate(root: GateCall, seen: Map<Gate, Set<string>>): Gate | undefined {
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { gate, params } = next;
    if (isStandard(gate) || knownAngles(next)) continue;
    if (!gate.definition) return gate;
    const pattern = params.map((angle) => Number(typeof angle === 'number')).join('');
    if (seen.get(gate)?.has(pattern)) continue;
    seen.set(gate, (seen.get(gate) ?? new Set<string>()).add(pattern));
    const standIns = params.map((angle) => (typeof angle === 'number' ? angle : parameter(0)));
    for (const step of gate.definition()) {
      pending.push({ ...step, params: step.params.map((angle) => substitute(angle, standIns)) });
    }
  }
  return undefined;
}

function whyNotItsOperations(
  { operations }: Circuit,
  target: Target,
  hasPlugins: boolean,
): string | undefined {
  const seen = new Map<Gate, Set<string>>();
  for (const operation of everyOperation(operations)) {
    if (operation.kind === 'noise' || (operation.kind === 'measure' && operation.flips)) {
      return 'it has simulated noise';
    }
    if (operation.kind === 'delay' && !target.basisGates.includes('delay')) {
      return 'it has a delay, and "delay" is not among the basis gates';
    }
    if (qubitsOf(operation).some((qubit) => qubit < 0)) {
      return 'it needs a qubit that was idle, and for which there was no room';
    }
    if (operation.kind !== 'gate' || isStandard(operation.gate)) continue;
    const { name, numQubits, definition } = operation.gate.control?.base ?? operation.gate;
    if (!definition && numQubits > WIDEST_UNITARY && !hasPlugins) {
      return `${quoted(name)} is a matrix on ${numQubits} qubits, and at most ${WIDEST_UNITARY} can be written in gates`;
    }
    const gate = undefinedGate(operation, seen);
    if (gate) return `the gate ${quoted(gate.name)} has no definition until its angles are known`;
  }
  return undefined;
}

function whyNotThisLayout(
  layout: readonly number[],
  circuit: Circuit,
  target: Target,
): string | undefined {
  if (layout.length !== circuit.numQubits) {
    return `it has ${circuit.numQubits} qubits, and "initialLayout" places ${layout.length}`;
  }
  const seen = new Set<number>();
  for (const place of layout) {
    if (place >= target.numQubits) {
      return `"initialLayout" names qubit ${place}, and there are only ${target.numQubits}`;
    }
    if (seen.has(place)) return `"initialLayout" names qubit ${place} twice`;
    seen.add(place);
  }
  return undefined;
}

function whyNoRoom(
  circuit: Circuit,
  target: Target,
  layout?: readonly number[],
): string | undefined {
  const used = usedQubits(circuit);
  let working = 0;
  for (let place = 0; place < target.numQubits; place++) working += Number(target.works(place));
  if (used.length > working) {
    const which = working < target.numQubits ? ' that work' : '';
    return `it uses ${used.length} qubits, and there are only ${working}${which}`;
  }
  const broken = layout && used.find((qubit) => !target.works(layout[qubit]));
  if (broken !== undefined)
    return `"initialLayout" names qubit ${layout![broken]}, which is broken`;
  if (target.isUniform && target.entanglers.length > 0) return undefined;

  const groups = joinedQubits(circuit);
  if (groups.length === 0) return undefined;
  if (target.entanglers.length === 0) return 'it joins qubits, and no basis gate does';
  if (layout) {
    for (const [first, ...others] of groups) {
      const distances = target.graph.distancesFrom(layout[first]);
      const far = others.find((qubit) => distances[layout[qubit]] === Infinity);
      if (far === undefined) continue;
      return `"initialLayout" puts qubits ${first} and ${far}, which gates join, where no working couplings lead from one to the other`;
    }
    return undefined;
  }
  if (regionsFor(groups, target)) return undefined;
  const sizes = (sets: readonly (readonly number[])[]): string => {
    const lengths = sets.map(({ length }) => length).sort((a, b) => b - a);
    return lengths.slice(0, 8).join(', ') + (lengths.length > 8 ? ', ...' : '');
  };
  return `its gates join qubits in groups of ${sizes(groups)}, and working couplings only in groups of ${sizes(target.graph.components())}`;
}

export type Verdict =
  | { readonly reason: string }
  /** The circuit's operations on physical qubits, if they fit the target as they are. */
  | { readonly fitting: readonly Operation[] | undefined };

export function judge(
  circuit: Circuit,
  target: Target,
  options: CompileOptions,
  plugins: readonly SynthesisPlugin[],
): Verdict {
  const { initialLayout: layout, verbatim, synthesis = [] } = options;
  // Without a measurement, any qubit may yet be asked about, and so each needs a place.
  if (circuit.numQubits > target.numQubits && !hasMeasurement(circuit)) {
    return { reason: `it has ${circuit.numQubits} qubits, and there are only ${target.numQubits}` };
  }
  const problem =
    whyNoPlugins(synthesis, plugins) ??
    whyNotItsOperations(circuit, target, synthesis.length > 0) ??
    (layout && whyNotThisLayout(layout, circuit, target));
  if (problem) return { reason: problem };

  const placed = layout
    ? relabel(circuit.operations, (qubit) => layout[qubit])
    : circuit.operations;
  const written = options.inPlace ? inPlace(placed, target) : placed;
  const misfit = firstMisfit(written, target);
  if (!misfit) return { fitting: written };
  const reason = verbatim ? `"verbatim" is set, and ${misfit}` : whyNoRoom(circuit, target, layout);
  return reason ? { reason } : { fitting: undefined };
}
