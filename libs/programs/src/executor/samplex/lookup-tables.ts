import { quoted } from '@shotyard/contracts';
import { conjugationTable, matrixOf } from './cliffords.ts';
import type { Fields } from './fields.ts';
import type { Group } from './groups.ts';

/** What virtual gates become as they pass a real one, laid out as by `conjugationTable`. */
export interface LookupTable {
  /** The qubits of the real gate. */
  readonly arity: number;
  readonly entries: ArrayLike<number>;
}

/** The gates that versions before 4 name without a table. Each is its own inverse. */
const KNOWN_GATES = ['h', 'x', 'y', 'z', 'cx', 'cz', 'ecr'];

export class LookupTables {
  readonly #header: Fields;
  #stored: Fields | undefined;
  readonly #read = new Map<string, LookupTable>();

  constructor(header: Fields) {
    this.#header = header;
  }

  /** For the gate whose name `user`, a node or a distribution, has at `key`. */
  find(user: Fields, key: string, group: Group): LookupTable {
    const gate = user.text(key);
    const isStored = user.version() >= 4;
    const name = `${isStored ? user.text('id') : group.name}:${gate}`;
    const table =
      this.#read.get(name) ?? (isStored ? this.#load(name, group) : derive(user, gate, group));
    this.#read.set(name, table);
    return table;
  }

  #load(name: string, { order }: Group): LookupTable {
    const stored = (this.#stored ??= this.#header.object('lookup_tables'));
    const { shape, values, isComplex } = stored.array(name);
    const arity = shape.length - 1;
    const hasShape = arity >= 1 && shape.every((axis, i) => axis === (i < arity ? order : arity));
    if (hasShape && !isComplex && values.every((entry) => entry >= -1 && entry < order)) {
      return { arity, entries: values };
    }
    throw stored.error(`${quoted(name)} is no table of ${order} gates for each qubit.`);
  }
}

function derive(user: Fields, gate: string, { order }: Group): LookupTable {
  if (!KNOWN_GATES.includes(gate)) throw user.error(`Unknown gate ${quoted(gate)}.`);
  const matrix = matrixOf(gate);
  return { arity: Math.log2(matrix.rows), entries: conjugationTable(matrix, order) };
}
