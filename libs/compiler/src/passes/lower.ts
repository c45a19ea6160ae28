import {
  call,
  combine,
  gateMatrix,
  isStandard,
  unrollCall,
  type Gate,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import type { PairSynthesis } from '../pair-synthesis.ts';
import { pluginCalls } from '../plugins/plugin-calls.ts';
import type { SynthesisPlugin } from '../plugins/plugin.ts';
import { standardTwin } from '../standard-twin.ts';
import { checkLength, link, moved, turn, type Step } from '../steps.ts';
import { expandWide, symbolicOneQubitCalls } from '../synthesis/index.ts';
import type { Target } from '../target/target.ts';
import { pushCx } from '../turns.ts';
import { cancel } from './cancel.ts';

export function knownAngles({ params }: GateCall): readonly number[] | undefined {
  return params.every((angle) => typeof angle === 'number') ? params : undefined;
}

/** A call on one qubit as turns and, where its angles are symbolic, basis gates. */
export function lowerOneQubit(root: GateCall, target: Target): Step[] {
  const calls = knownAngles(root) ? [root] : symbolicOneQubitCalls(root, target.basisGates);
  return calls.map((step) => {
    const { gate, qubits, params } = step;
    const angles = knownAngles(step);
    return angles ? turn(qubits[0], gateMatrix(gate, angles)) : call(gate, qubits, params);
  });
}

/** Unrolls operations into steps. */
export class Lowering {
  readonly #target: Target;
  readonly #pairs: PairSynthesis;
  readonly #plugins: readonly SynthesisPlugin[];
  /** For the answers of plugins, which are not offered to them again. */
  readonly #builtIn: Lowering;
  /** The steps of standard gates that have no angles, on qubits from 0. */
  readonly #templates = new Map<Gate, readonly Step[]>();

  constructor(target: Target, pairs: PairSynthesis, plugins: readonly SynthesisPlugin[]) {
    this.#target = target;
    this.#pairs = pairs;
    this.#plugins = plugins;
    this.#builtIn = plugins.length > 0 ? new Lowering(target, pairs, []) : this;
  }

  lower(operations: readonly Operation[]): Step[] {
    const steps: Step[] = [];
    for (const source of operations) {
      if (source.kind === 'gate') this.#addCall(source, steps);
      else if (source.kind === 'if' || source.kind === 'while') {
        const blocks = source.kind === 'if' ? [source.then, source.otherwise] : [source.body];
        steps.push({ kind: 'branching', source, blocks: blocks.map((block) => this.lower(block)) });
      } else if (source.kind !== 'noise') steps.push(source);
    }
    return steps;
  }

  /** Keeps its own stack: the definitions of a gate with n controls nest n deep. */
  #addCall(root: GateCall, steps: Step[]): void {
    const pending = [root];
    for (let next = pending.pop(); next; next = pending.pop()) {
      checkLength(steps);
      const gate = standardTwin(next.gate);
      const whole = gate === next.gate ? next : { ...next, gate };
      const answer = pluginCalls(whole, this.#plugins, this.#target.basisGates);
      if (answer) {
        for (const step of answer) this.#builtIn.#addCall(step, steps);
        continue;
      }
      const parts = this.#addOrSplit(whole, steps);
      for (let i = parts.length - 1; i >= 0; i--) pending.push(parts[i]);
    }
  }

  /** Either adds the call's steps, or gives the calls that stand for it. */
  #addOrSplit(whole: GateCall, steps: Step[]): readonly GateCall[] {
    const { gate, qubits, params } = whole;
    const angles = knownAngles(whole);
    const name = isStandard(gate) ? gate.name : undefined;
    const { isTunable } = this.#target;
    if (gate.numQubits === 0) return [];
    if (gate.numQubits === 1 && (name || (angles && gate.matrix))) {
      if (angles) steps.push(turn(qubits[0], gate.matrix!(angles)));
      else steps.push(...lowerOneQubit(whole, this.#target));
    } else if (name === 'cx') pushCx(steps, qubits[0], qubits[1]);
    else if (name === 'cz') steps.push(link(qubits[0], qubits[1]));
    else if (gate.numQubits === 2 && angles && gate.matrix && (isTunable || !name)) {
      for (const step of this.#pairs.stepsOf(gate.matrix(angles))) steps.push(moved(step, qubits));
    } else if (name && gate.numParams === 0) {
      for (const step of this.#template(gate)) steps.push(moved(step, qubits));
    } else if (isTunable && name === 'rzz') steps.push(link(qubits[0], qubits[1], params[0]));
    else return (isTunable && name && throughRzz(whole)) || partsOf(whole);
    return [];
  }

  #template(gate: Gate): readonly Step[] {
    let steps = this.#templates.get(gate);
    if (!steps) this.#templates.set(gate, (steps = cancel(this.lower(gate.definition!()))));
    return steps;
  }
}

/** One level of a definition, or all of a wide gate for which synthesis has a better method. */
function partsOf(whole: GateCall): GateCall[] {
  const { gate } = whole;
  const isSynthesized = gate.numQubits > 2 && (gate.control !== undefined || !gate.definition);
  if (isSynthesized && !isStandard(gate)) return expandWide(whole);
  return unrollCall(whole, (inner) => inner !== gate);
}

/** The table spells these with two cx, where one tunable entangler will do. */
function throughRzz({ gate, qubits, params: [angle] }: GateCall): GateCall[] | undefined {
  const on = (name: string, ...sides: number[]): GateCall[] =>
    sides.map((side) => call(name, [qubits[side]]));
  const half = (side: number): GateCall => call('rz', [qubits[side]], [combine(angle, '/', 2)]);
  const back = (): GateCall => call('rzz', qubits, [combine(angle, '/', -2)]);
  switch (gate.name) {
    case 'rxx':
      return [...on('h', 0, 1), call('rzz', qubits, [angle]), ...on('h', 0, 1)];
    case 'crz':
      return [half(1), back()];
    case 'cry':
      return [...on('sx', 1), half(1), back(), ...on('sxdg', 1)];
    case 'cp':
      return [half(0), half(1), back()];
    default:
      return undefined;
  }
}
