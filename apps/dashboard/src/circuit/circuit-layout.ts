import type { CircuitOutline } from '@shotyard/client';

export type Operation = CircuitOutline['operations'][number];

export const ROW_HEIGHT = 36;
const MOST_WIRES = 200;
/** Up to this width, idle qubits are drawn too. */
const FEW_QUBITS = 32;
const GAP = 10;
const LEFT = 52;

export interface Placed {
  readonly operation: Operation;
  readonly x: number;
  readonly width: number;
  /** Of each of its qubits that has a wire. */
  readonly ys: number[];
}

export interface Layout {
  readonly wires: Map<number, number>;
  readonly placed: Placed[];
  /** The left and right edge of each layer. */
  readonly layers: Map<number, [number, number]>;
  readonly left: number;
  readonly width: number;
  readonly height: number;
}

function angleText(angle: number | string): string {
  if (typeof angle === 'string') return angle.length > 24 ? `${angle.slice(0, 23)}…` : angle;
  for (const parts of [1, 2, 3, 4, 6, 8, 16]) {
    const times = Math.round((angle * parts) / Math.PI);
    if (times === 0 || Math.abs(times) > 32 || Math.abs(angle - (times * Math.PI) / parts) > 1e-9)
      continue;
    return `${times < 0 ? '-' : ''}${Math.abs(times) === 1 ? '' : Math.abs(times)}π${parts === 1 ? '' : `/${parts}`}`;
  }
  return String(Number(angle.toPrecision(3)));
}

/** The text in its box, and the smaller one below. */
export function labelsOf({ kind, name, params, bit }: Operation): [string, string] {
  if (kind === 'measure') return ['M', `→${bit}`];
  if (kind === 'reset') return ['|0⟩', ''];
  const shown = params.slice(0, 4).map(angleText).join(',');
  return [name.slice(0, 24), params.length > 4 ? `${shown},…` : shown];
}

/** Whether it has a sign of its own, in place of a box. */
export function signOf({
  kind,
  name,
  controls,
}: Operation): 'barrier' | 'x' | 'z' | 'swap' | undefined {
  if (kind === 'barrier') return kind;
  if (kind !== 'gate') return undefined;
  return name === 'swap' || (controls.length > 0 && (name === 'x' || name === 'z'))
    ? name
    : undefined;
}

function widthOf(operation: Operation): number {
  const sign = signOf(operation);
  if (sign) return sign === 'barrier' ? 4 : 18;
  const [name, below] = labelsOf(operation);
  const numbering = operation.qubits.length - operation.controls.length > 1 ? 16 : 0;
  return Math.max(26, 10 + numbering + Math.max(6.7 * name.length, 5.5 * below.length));
}

function wiresOf({ numQubits, operations }: CircuitOutline): number[] {
  if (numQubits <= FEW_QUBITS) return Array.from({ length: numQubits }, (_, qubit) => qubit);
  const used = operations.flatMap(({ kind, qubits }) => (kind === 'barrier' ? [] : qubits));
  return [...new Set(used)].sort((a, b) => a - b).slice(0, MOST_WIRES);
}

/** Puts each operation in the first column in which all the wires that it crosses are free. */
export function layOut(outline: CircuitOutline): Layout {
  const rowOf = new Map(wiresOf(outline).map((qubit, row) => [qubit, row]));
  const yOf = (row: number): number => (row + 0.5) * ROW_HEIGHT;
  const firstFree = new Array<number>(rowOf.size).fill(0);
  const after = { measure: 0, block: 0 };
  const columns: Omit<Placed, 'x'>[][] = [];
  for (const operation of outline.operations) {
    const rows = operation.qubits.flatMap((qubit) => rowOf.get(qubit) ?? []);
    // Part of a gate would look like another gate.
    const isCut = rows.length < operation.qubits.length && operation.kind !== 'barrier';
    if (rows.length === 0 || isCut) continue;
    const [top, end] = [Math.min(...rows), Math.max(...rows) + 1];
    const { kind } = operation;
    // A block may read the bits of earlier measurements, and later ones may overwrite them.
    const waitsFor = { block: Math.max(after.measure, after.block), measure: after.block };
    const isClassical = kind === 'block' || kind === 'measure';
    const column = Math.max(isClassical ? waitsFor[kind] : 0, ...firstFree.slice(top, end));
    if (isClassical) after[kind] = Math.max(after[kind], column + 1);
    firstFree.fill(column + 1, top, end);
    (columns[column] ??= []).push({ operation, width: widthOf(operation), ys: rows.map(yOf) });
  }

  const placed: Placed[] = [];
  const layers: Layout['layers'] = new Map();
  let edge = LEFT + GAP;
  for (const column of columns) {
    const width = Math.max(...column.map((each) => each.width)) + GAP;
    for (const each of column) {
      placed.push({ ...each, x: edge + width / 2 });
      const { layer } = each.operation;
      if (layer !== null) layers.set(layer, [layers.get(layer)?.[0] ?? edge, edge + width]);
    }
    edge += width;
  }
  const wires = new Map([...rowOf].map(([qubit, row]) => [qubit, yOf(row)]));
  return { wires, placed, layers, left: LEFT, width: edge + GAP, height: rowOf.size * ROW_HEIGHT };
}
