import type { Operation } from '@shotyard/circuit';
import { heldIn, ONE, ZERO } from '../values/integers.ts';
import type { Integer } from '../values/value.ts';
import type { CircuitBuilder } from './circuit-builder.ts';

/**
 * Where `break`, `continue` or `return` leads. Unrolled loops and inlined calls are not in the
 * circuit, so a jump that only some shots take sets a flag, and what follows it is guarded by that.
 */
export class Exit {
  /** How many jumps have set the flag. */
  uses = 0;
  readonly #circuit: CircuitBuilder;
  readonly #block: Operation[];
  /** Set for a loop that is in the circuit, which needs no flag. */
  readonly #jump: 'break' | 'continue' | undefined;
  #flag: readonly number[] | undefined;

  constructor(circuit: CircuitBuilder, jump?: 'break' | 'continue') {
    this.#circuit = circuit;
    this.#block = circuit.block;
    this.#jump = jump;
  }

  take(): this {
    const circuit = this.#circuit;
    if (this.#jump) {
      circuit.emit({ kind: this.#jump });
    } else if (circuit.block !== this.#block) {
      if (!this.#flag) {
        this.#flag = circuit.addBits(1);
        if (circuit.loopDepth > 0) circuit.emitAssign(this.#flag, ZERO, this.#block);
      }
      circuit.emitAssign(this.#flag, ONE);
      this.uses++;
    }
    return this;
  }

  /** Only once it has been used. */
  wasTaken(): Integer {
    return heldIn(this.#flag!, 'bit');
  }
}

/** The exit that every shot takes from a statement, if there is one; what follows is then dead. */
export type Outcome = Exit | undefined;

export interface Exits {
  readonly break?: Exit;
  readonly continue?: Exit;
  readonly return?: Exit;
}
