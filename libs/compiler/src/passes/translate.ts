import { call, type Operation } from '@shotyard/circuit';
import type { Matrix } from '@shotyard/linalg';
import { mayJump, qubitsOfStep, type Link, type Step } from '../steps.ts';
import type { Entangler } from '../synthesis/index.ts';
import type { NativeLink, Target } from '../target/target.ts';
import { fixedMatrix, followedBy, HADAMARD, isDiagonal } from '../turns.ts';
import { splitEnding } from './ending.ts';
import { NativeTurns, Spellings } from './native-turns.ts';

type Sides = readonly [Matrix | undefined, Matrix | undefined];

const NONE: Sides = [undefined, undefined];
const SDG = fixedMatrix('sdg');

/** The turns of its first and second qubit, before and after it, that make a link of each gate. */
const FRAMES: Record<Entangler, { readonly before: Sides; readonly after: Sides }> = {
  cz: { before: NONE, after: NONE },
  cx: { before: [undefined, HADAMARD], after: [undefined, HADAMARD] },
  ecr: {
    before: [SDG, followedBy(HADAMARD, fixedMatrix('sxdg'))],
    after: [fixedMatrix('x'), HADAMARD],
  },
  rzz: { before: NONE, after: NONE },
  rxx: { before: [HADAMARD, HADAMARD], after: [HADAMARD, HADAMARD] },
};

/** What a turn that needs a pulse is taken to add to the error, in choosing a direction. */
const PULSE_ERROR = 1e-4;

class Translator {
  readonly #target: Target;
  readonly #spellings: Spellings;
  readonly #links = new Map<number, readonly NativeLink[]>();
  /** A rotation about Z takes pulses of its own, so it is worth dropping before a measurement. */
  readonly #paysForPhases: boolean;

  constructor(target: Target) {
    this.#target = target;
    this.#spellings = new Spellings(target);
    const freeGates = ['rz', 'p', 'u1', 'u', 'u3'];
    this.#paysForPhases = !freeGates.some((name) => target.basisGates.includes(name));
  }

  block(steps: readonly Step[], ending: readonly Step[] = []): Operation[] {
    const output = new NativeTurns(this.#spellings);
    for (const step of steps) this.#add(step, output);
    for (const step of ending) {
      if (step.kind !== 'measure' || !this.#paysForPhases) continue;
      output.flush(step.qubit, true);
      output.discard(step.qubit);
    }
    output.flushAll();
    for (const step of ending) this.#add(step, output);
    return output.finish();
  }

  #add(step: Step, output: NativeTurns): void {
    if (step.kind === 'turn') return output.turn(step.qubit, step.matrix);
    if (step.kind === 'link') return this.#addLink(step, output);
    if (step.kind === 'gate') return output.addSymbolic(step);
    if (mayJump(step)) output.flushAll();
    for (const qubit of qubitsOfStep(step)) output.flush(qubit);
    if (step.kind !== 'branching') return output.add(step);
    const { kind, condition } = step.source;
    const [first, second] = step.blocks.map((block) => this.block(block));
    output.add(
      kind === 'if'
        ? { kind, condition, then: first, otherwise: second }
        : { kind, condition, body: first },
    );
  }

  #addLink({ qubits: [a, b], angle }: Link, output: NativeTurns): void {
    const { gate, qubits } = this.#choose(a, b, output);
    const { before, after } = FRAMES[gate];
    const { isTunable } = this.#target;
    for (const side of [0, 1]) {
      // cz is rzz(pi/2) and an sdg on each qubit.
      if (isTunable && angle === undefined) output.turn(qubits[side], SDG);
      const frame = before[side];
      output.turn(qubits[side], frame);
      const passesPhases = !frame || isDiagonal(frame);
      output.flush(qubits[side], passesPhases);
      // What is still pending belongs after the whole link, and so after the closing turn.
      const rest = output.pendingOn(qubits[side]);
      output.discard(qubits[side]);
      output.turn(qubits[side], after[side]);
      output.turn(qubits[side], rest);
    }
    output.add(call(gate, qubits, isTunable ? [angle ?? Math.PI / 2] : []));
  }

  /** The gate and direction with the least error, counting the pulses that lead up to it. */
  #choose(a: number, b: number, output: NativeTurns): NativeLink {
    const key = a * this.#target.numQubits + b;
    let links = this.#links.get(key);
    if (!links) this.#links.set(key, (links = this.#candidates(a, b)));
    if (links.length === 1) return links[0];
    const scores = links.map(({ gate, qubits, error = 0 }) =>
      FRAMES[gate].before.reduce((score, frame, side) => {
        const pending = output.pendingOn(qubits[side]);
        const matrix = frame ? followedBy(pending, frame) : pending;
        return matrix && !isDiagonal(matrix) ? score + PULSE_ERROR : score;
      }, error),
    );
    return links[scores.indexOf(Math.min(...scores))];
  }

  /** Those with a known error, if there are any. The directions of a symmetric gate are alike. */
  #candidates(a: number, b: number): NativeLink[] {
    const all = this.#target.linksBetween(a, b);
    if (all.length === 0) throw new Error(`Qubits ${a} and ${b} were left uncoupled by routing.`);
    const calibrated = all.filter(({ error }) => error !== undefined);
    const links = calibrated.length > 0 ? calibrated : all;
    return links.filter(
      ({ gate, error }, i) =>
        gate === 'cx' ||
        gate === 'ecr' ||
        !links.slice(0, i).some((other) => other.gate === gate && other.error === error),
    );
  }
}

/** Steps on coupled qubits, as the target's own gates in the directions that it has. */
export function translate(steps: readonly Step[], target: Target): Operation[] {
  const { body, ending } = splitEnding(steps);
  return new Translator(target).block(body, ending);
}
