import {
  GATE_ALIASES,
  STANDARD_GATES,
  standardGate,
  type Angle,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { didYouMean, quoted } from '@shotyard/contracts';
import { GateNesting } from '../../gate-nesting.ts';
import { fail } from '../source-error.ts';
import type { Name } from '../syntax/tree.ts';
import { ExportedGates } from './exported-gates.ts';

const BUILT_IN = new Map([
  ...STANDARD_GATES,
  ...Array.from(GATE_ALIASES, ([alias, name]) => [alias, standardGate(name)] as const),
]);

function isSameAngle(a: Angle, b: Angle): boolean {
  if (typeof a === 'number' || typeof b === 'number') return a === b;
  if (a.kind === 'parameter') return b.kind === a.kind && a.index === b.index;
  if (a.kind === 'function')
    return b.kind === a.kind && a.name === b.name && isSameAngle(a.operand, b.operand);
  if (a.kind !== 'binary' || b.kind !== 'binary') return false;
  return a.operator === b.operator && isSameAngle(a.left, b.left) && isSameAngle(a.right, b.right);
}

function isSameCall(a: GateCall, b: GateCall): boolean {
  return (
    a.gate === b.gate &&
    a.qubits.every((qubit, i) => qubit === b.qubits[i]) &&
    a.params.every((angle, i) => isSameAngle(angle, b.params[i]))
  );
}

/** Engines have short cuts for standard gates, so a definition that repeats the table's is the table's. */
function standardTwin(gate: Gate): Gate | undefined {
  const twin = BUILT_IN.get(gate.name);
  if (twin?.numQubits !== gate.numQubits || twin.numParams !== gate.numParams) return undefined;
  const [ours, theirs] = [twin.definition?.(), gate.definition!()];
  const isSame =
    ours?.length === theirs.length && ours.every((call, i) => isSameCall(call, theirs[i]));
  return isSame ? twin : undefined;
}

/** The gates that a program can call: its own, and behind them the standard ones. */
export class GateLibrary {
  readonly nesting = new GateNesting();
  readonly exported = new ExportedGates();
  /** A string names the opaque gate that this one is, or calls. */
  readonly #own = new Map<string, Gate | string>();

  isOwn(name: string): boolean {
    return this.#own.has(name);
  }

  opaqueBehind(name: string): string | undefined {
    const own = this.#own.get(name);
    return typeof own === 'string' ? own : undefined;
  }

  get(name: string): Gate {
    const gate = this.#own.get(name) ?? BUILT_IN.get(name);
    if (typeof gate === 'object') return gate;
    if (gate !== undefined)
      fail(`The gate ${quoted(gate)} is "opaque": it has no definition, so it cannot be run.`);
    const known = [...this.#own.keys()]
      .slice(-1000)
      .concat([...BUILT_IN.keys(), 'measure', 'barrier', 'reset']);
    return fail(`Unknown gate ${quoted(name)}.${didYouMean(name, known)}`);
  }

  add({ name, at }: Name, gate: Gate | string): void {
    if (this.#own.has(name)) fail(`The gate ${quoted(name)} is already defined.`, at);
    const problem = typeof gate === 'object' && this.nesting.addDefined(gate);
    if (problem) fail(problem, at);
    this.#own.set(name, typeof gate === 'object' ? (standardTwin(gate) ?? gate) : gate);
  }
}
