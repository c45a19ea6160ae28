import { CliffordBuilder, type Clifford } from './clifford.ts';
import type { SmallPauli } from './pauli-images.ts';
import { AXIS, image, negated, PAULI_X, PAULI_Z, turnOf, X, Y, Z, type Turn } from './turn.ts';

const EXCHANGE_X_AND_Z = turnOf(Z, X);
const EXCHANGE_X_AND_Y = turnOf(Y, negated(Z));

function axisOn({ x, z }: SmallPauli, qubit: number): number {
  return ((x >> qubit) & 1) | (((z >> qubit) & 1) << 1);
}

/**
 * The gate that has these `pauliImages`, which it spoils. Gates that are their own inverses bring
 * the images back to X and Z, qubit by qubit; in that order they make up the gate.
 */
export function synthesise(images: SmallPauli[]): Clifford {
  const numQubits = images.length / 2;
  const builder = new CliffordBuilder();

  const turn = (qubit: number, gate: Turn): void => {
    builder.turn(qubit, gate);
    for (const pauli of images) {
      const before = axisOn(pauli, qubit);
      const after = image(gate, before);
      pauli.x ^= ((before ^ after) & 1) << qubit;
      pauli.z ^= (((before ^ after) >> 1) & 1) << qubit;
      pauli.phase = (pauli.phase + (after >> 2)) & 3;
    }
  };

  const cx = (control: number, target: number): void => {
    builder.cx(control, target);
    for (const pauli of images) {
      pauli.x ^= ((pauli.x >> control) & 1) << target;
      pauli.z ^= ((pauli.z >> target) & 1) << control;
    }
  };

  /** Leaves Z on `home` as it is, up to its sign, if the Pauli anticommutes with it. */
  const reduceToX = (pauli: SmallPauli, home: number): void => {
    for (let qubit = home; qubit < numQubits; qubit++) {
      const axis = axisOn(pauli, qubit);
      if (axis === Z) turn(qubit, EXCHANGE_X_AND_Z);
      if (axis === (Y & AXIS)) turn(qubit, EXCHANGE_X_AND_Y);
    }
    if (axisOn(pauli, home) === 0) cx(31 - Math.clz32(pauli.x), home);
    for (let qubit = home + 1; qubit < numQubits; qubit++) {
      if (axisOn(pauli, qubit) === X) cx(home, qubit);
    }
  };

  for (let qubit = 0; qubit < numQubits; qubit++) {
    const [ofX, ofZ] = images.slice(2 * qubit);
    for (const pauli of [ofX, ofZ]) {
      reduceToX(pauli, qubit);
      turn(qubit, EXCHANGE_X_AND_Z);
    }
    if (ofX.phase !== 0) turn(qubit, PAULI_Z);
    if (ofZ.phase !== 0) turn(qubit, PAULI_X);
  }
  return builder.finish();
}
