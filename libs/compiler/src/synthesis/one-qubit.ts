import { isStandard, unrollCall, type Gate, type GateCall } from '@shotyard/circuit';
import type { Matrix } from '@shotyard/linalg';
import { eulerAngles, type EulerAngles } from './euler-angles.ts';
import {
  equatorForm,
  squareRootForm,
  twoAxisForm,
  wholeForm,
  xyForm,
  type EulerForm,
} from './euler-forms.ts';
import { rotationOf } from './rotation.ts';

/** Names of standard gates. What is worked out for one such object is kept, so do not change it. */
export type BasisGates = ReadonlySet<string> | readonly string[];

/** For error messages: the sets of which a basis must hold one. */
export const ONE_QUBIT_BASES = 'u, u3, r, rx with ry, or one of rz, p and u1 with sx, rx or ry';

const known = new WeakMap<BasisGates, readonly EulerForm[]>();

/** Where two give as many gates, the earlier is used: rotations about Z cost a device nothing. */
function findForms(names: ReadonlySet<string>): EulerForm[] {
  const z = ['rz', 'p', 'u1'].find((name) => names.has(name));
  const whole = ['u', 'u3'].find((name) => names.has(name));
  const forms: EulerForm[] = [];
  if (z && names.has('sx')) forms.push(squareRootForm(z, names.has('x')));
  if (names.has('r')) forms.push(equatorForm(z));
  if (z && names.has('ry')) forms.push(twoAxisForm(z, 'ry', 0));
  if (z && names.has('rx')) forms.push(twoAxisForm(z, 'rx', -Math.PI / 2));
  if (names.has('rx') && names.has('ry')) forms.push(xyForm);
  if (!whole) return forms;
  const general = wholeForm(whole, names.has('u2'));
  if (!z) return [...forms, general];
  const diagonal = twoAxisForm(z, 'ry', 0);
  return [
    ...forms,
    (angles, ...rest) => (angles.theta === 0 ? diagonal : general)(angles, ...rest),
  ];
}

function formsOf(basis: BasisGates): readonly EulerForm[] {
  let forms = known.get(basis);
  if (!forms) known.set(basis, (forms = findForms(new Set(basis))));
  return forms;
}

/** Whether every one-qubit gate can be written in these. */
export function hasOneQubitBasis(basisGates: BasisGates): boolean {
  return formsOf(basisGates).length > 0;
}

function shortest(
  angles: EulerAngles,
  on: readonly number[],
  basis: BasisGates,
  isPhiFree: boolean,
): GateCall[] {
  let best: GateCall[] | undefined;
  for (const form of formsOf(basis)) {
    const calls = form(angles, on, isPhiFree);
    if (!best || calls.length < best.length) best = calls;
  }
  if (!best) throw new RangeError(`A basis needs ${ONE_QUBIT_BASES}.`);
  return best;
}

/**
 * The fewest calls of basis gates that equal a 2 x 2 unitary up to its phase. With `upToDiagonal`,
 * they equal it up to a diagonal gate that comes after them, which a measurement does not see.
 */
export function oneQubitCalls(
  matrix: Matrix,
  qubit: number,
  basis: BasisGates,
  options?: { readonly upToDiagonal?: boolean },
): GateCall[] {
  const angles = eulerAngles(rotationOf(matrix));
  const upToDiagonal = options?.upToDiagonal ?? false;
  if (upToDiagonal && angles.theta === 0) return [];
  return shortest(angles, [qubit], basis, upToDiagonal);
}

/**
 * A one-qubit call whose angles may be expressions, in basis gates and up to a phase. Throws
 * `UnsupportedGate` for a gate that has no definition until its angles are known.
 */
export function symbolicOneQubitCalls(root: GateCall, basis: BasisGates): GateCall[] {
  const names = new Set(basis);
  const isKept = (gate: Gate): boolean =>
    isStandard(gate) && (names.has(gate.name) || gate.name === 'u' || gate.name === 'gphase');
  return unrollCall(root, isKept).flatMap((step) => {
    const { gate, qubits, params } = step;
    if (gate.numQubits === 0) return [];
    if (names.has(gate.name)) return [step];
    if (params.every((angle) => typeof angle === 'number')) {
      return oneQubitCalls(gate.matrix!(params), qubits[0], basis);
    }
    const [theta, phi, lambda] = params;
    return shortest({ theta, phi, lambda }, qubits, basis, false);
  });
}
