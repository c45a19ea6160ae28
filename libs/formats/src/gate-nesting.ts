import type { Angle, Gate } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';

/** Operators above one another in an expression that is evaluated later, by recursion. */
export const EXPRESSION_DEPTH = 1000;

interface Depths {
  readonly definitions: number;
  /** What expanding a call adds to the depth of its arguments. */
  readonly operators: number;
}

const SHALLOW: Depths = { definitions: 0, operators: 0 };

function depthOf(angle: Angle): number {
  if (typeof angle === 'number') return 0;
  if (angle.kind === 'binary') return 1 + Math.max(depthOf(angle.left), depthOf(angle.right));
  return angle.kind === 'function' ? 1 + depthOf(angle.operand) : 0;
}

/** Keeps one circuit's gates shallow enough to expand. Each method says what is wrong, if anything. */
export class GateNesting {
  readonly #depths = new Map<Gate, Depths>();

  addDefined(gate: Gate): string | undefined {
    let { definitions, operators } = SHALLOW;
    for (const call of gate.definition!()) {
      const inner = this.#depths.get(call.gate) ?? SHALLOW;
      definitions = Math.max(definitions, inner.definitions);
      for (const angle of call.params) {
        operators = Math.max(operators, inner.operators + depthOf(angle));
      }
    }
    return this.#add(gate, { definitions: definitions + 1, operators });
  }

  addModified(gate: Gate, base: Gate): string | undefined {
    if (gate === base || this.#depths.has(gate)) return undefined;
    const { definitions, operators } = this.#depths.get(base) ?? SHALLOW;
    return this.#add(gate, { definitions: definitions + 1, operators });
  }

  #add(gate: Gate, depths: Depths): string | undefined {
    this.#depths.set(gate, depths);
    if (depths.definitions > LIMITS.circuitDepth) {
      return `Gate definitions and modifiers may nest at most ${LIMITS.circuitDepth} deep.`;
    }
    if (depths.operators <= EXPRESSION_DEPTH) return undefined;
    return `Once this gate is expanded, its angles are more than ${EXPRESSION_DEPTH} operators deep.`;
  }
}
