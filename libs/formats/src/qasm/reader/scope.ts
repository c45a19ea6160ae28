import { didYouMean, quoted } from '@shotyard/contracts';
import { fail } from '../source-error.ts';
import type { Name, Subroutine } from '../syntax/tree.ts';
import { CONSTANTS } from '../values/functions.ts';
import type { Value } from '../values/value.ts';
import { CircuitBuilder } from './circuit-builder.ts';
import type { Exits } from './exit.ts';
import { GateLibrary } from './gate-library.ts';
import type { Variable } from './variable.ts';

export type Meaning = Value | Variable;

/** What all the scopes of a program share. Gates and subroutines have names apart from values. */
export interface Program {
  readonly circuit: CircuitBuilder;
  readonly gates: GateLibrary;
  readonly subroutines: Map<string, Subroutine>;
  /** Gives meaning to names that were never declared. */
  readonly freeName?: (name: string) => Value;
}

/** The body of a gate or a subroutine, which sees only some of the program's names. */
interface Frame {
  readonly of: 'gate' | 'subroutine';
  readonly result?: Variable;
}

function isConstant(meaning: Meaning): boolean {
  if (meaning.kind === 'real') return typeof meaning.value === 'number';
  return meaning.kind === 'integer' || meaning.kind === 'duration';
}

export class Scope {
  readonly program: Program;
  readonly circuit: CircuitBuilder;
  readonly exits: Exits;
  readonly frame: Frame | undefined;
  readonly #parent: Scope | undefined;
  #names: Map<string, Meaning> | undefined;

  private constructor(program: Program, exits: Exits, parent?: Scope, frame?: Frame) {
    this.program = program;
    this.circuit = program.circuit;
    this.exits = exits;
    this.frame = frame;
    this.#parent = parent;
  }

  static ofNewProgram(freeName?: Program['freeName']): Scope {
    const circuit = new CircuitBuilder();
    return new Scope({ circuit, gates: new GateLibrary(), subroutines: new Map(), freeName }, {});
  }

  inner(exits = this.exits): Scope {
    return new Scope(this.program, exits, this, this.frame);
  }

  forBody(frame: Frame, exits: Exits = {}): Scope {
    return this.#parent
      ? this.#parent.forBody(frame, exits)
      : new Scope(this.program, exits, this, frame);
  }

  get isGlobal(): boolean {
    return this.#parent === undefined;
  }

  requireGlobal(what: string): void {
    if (this.#parent) fail(`${what} must be declared outside all blocks.`);
  }

  declare({ name, at }: Name, meaning: Meaning): void {
    this.#names ??= new Map();
    if (this.#names.has(name)) fail(`${quoted(name)} is already declared.`, at);
    this.#names.set(name, meaning);
  }

  find(name: string, at?: number): Meaning | undefined {
    const own = this.#names?.get(name);
    const parent = this.#parent;
    if (own || !parent) return own;
    this.circuit.spend(0.25);
    const outer = parent.find(name, at);
    if (!outer || !this.frame || parent.frame) return outer;
    const isVisible = this.frame.of === 'gate' ? isConstant(outer) : outer.kind !== 'variable';
    if (isVisible) return outer;
    return fail(
      `A ${this.frame.of} cannot use ${quoted(name)} from outside. Pass it as an argument.`,
      at,
    );
  }

  get({ name, at }: Name): Meaning {
    const meaning = this.find(name, at) ?? CONSTANTS.get(name) ?? this.program.freeName?.(name);
    return (
      meaning ?? fail(`${quoted(name)} is not declared.${didYouMean(name, this.#allNames())}`, at)
    );
  }

  #allNames(): string[] {
    const outer = this.#parent ? this.#parent.#allNames() : ['pi'];
    return [...(this.#names?.keys() ?? [])].slice(0, 1000).concat(outer);
  }
}
