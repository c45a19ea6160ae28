import { quoted } from '@shotyard/contracts';
import type { RandomStream } from '@shotyard/linalg';
import type { Fields } from './fields.ts';
import { conversion, type Group, type Mapping } from './groups.ts';
import type { LookupTables } from './lookup-tables.ts';
import type { InputSpec, Output } from './specifications.ts';

/** In all the samplexes of a job. It bounds their memory, and the time of one evaluation. */
const MOST_NUMBERS = 2 ** 25;

/** One virtual gate for each of `size` qubits. Each evaluation overwrites `gates`. */
export interface Register {
  readonly group: Group;
  readonly size: number;
  readonly gates: Float64Array;
}

/** A term of a Pauli-Lindblad map: Pauli `paulis[i]` acts on `qubits[i]`. */
export interface NoiseTerm {
  readonly paulis: readonly number[];
  readonly qubits: readonly number[];
  readonly rate: number;
}

/** All that one evaluation depends on. */
export interface Draw {
  /** The values of the samplex's parameter expressions. */
  readonly angles: Float64Array;
  readonly tensor: (name: string) => Float64Array | undefined;
  readonly noiseMaps: ReadonlyMap<string, readonly NoiseTerm[]>;
  readonly random: RandomStream;
  /** The same stream for four randomizations in a row, and the place of this one among them. */
  readonly quartet: { readonly random: RandomStream; readonly place: number };
}

/** What one evaluation gives. */
export interface Sample {
  /** For the template's parameters. */
  readonly values: Float64Array;
  /** The other outputs, one after another, with a byte for each bit. */
  readonly bits: Uint8Array;
}

export type Step = (draw: Draw, sample: Sample) => void;
export type NodeReader = (node: Fields, assembly: Assembly) => Step;

/** Counts the numbers that the samplexes of one job hold or work on. */
export class Budget {
  spent = 0;

  spend(numbers: number, at: Fields): void {
    if ((this.spent += numbers) <= MOST_NUMBERS) return;
    throw at.error(`The samplexes of a job may work on ${MOST_NUMBERS} numbers in all.`);
  }
}

/** What the nodes of a samplex refer to. */
export interface Surroundings {
  readonly numExpressions: number;
  readonly inputs: ReadonlyMap<string, InputSpec>;
  readonly outputs: ReadonlyMap<string, Output>;
  /** For each parameter of the template, whether something sets it. */
  readonly isSet: Uint8Array;
  readonly tables: LookupTables;
  readonly budget: Budget;
}

/** The registers that exist as the nodes are read in order, and what is learnt of them. */
export class Assembly {
  readonly around: Surroundings;
  /** No gate so far, bar the parametric ones, can be other than a Clifford gate. */
  isClifford = true;
  /** The expressions that are angles of virtual gates. */
  readonly rotations = new Set<number>();
  /** For each node that injects noise, the name of its map. */
  readonly injectedMaps: string[] = [];
  readonly #registers = new Map<string, Register>();

  constructor(around: Surroundings) {
    this.around = around;
  }

  /** A register that has no name. */
  allocate(node: Fields, group: Group, size: number): Register {
    this.around.budget.spend(size * group.width, node);
    return { group, size, gates: new Float64Array(size * group.width) };
  }

  create(node: Fields, key: string, group: Group, size: number): Register {
    const name = node.text(key);
    if (this.#registers.has(name)) throw node.error(`The register ${quoted(name)} exists already.`);
    const register = this.allocate(node, group, size);
    this.#registers.set(name, register);
    return register;
  }

  /** `group` is the kind of gates that it must hold. */
  find(node: Fields, name: string, group?: Group): Register {
    const register = this.#registers.get(name);
    if (!register) throw node.error(`No earlier node makes the register ${quoted(name)}.`);
    if (!group || register.group === group) return register;
    throw node.error(`The register ${quoted(name)} is ${register.group.name}, not ${group.name}.`);
  }

  remove(name: string): void {
    this.#registers.delete(name);
  }
}

export function convertTo(node: Fields, from: Group, to: Group): Mapping {
  const mapping = conversion(from, to);
  if (mapping) return mapping;
  throw node.error(`A ${from.name} register cannot be converted to ${to.name}.`);
}
