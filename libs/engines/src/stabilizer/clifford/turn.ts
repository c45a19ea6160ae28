/** A Pauli on one qubit, i^k X^x Z^z, packed as x + 2 z + 4 k. */
export type Letter = number;

export const X: Letter = 1;
export const Z: Letter = 2;
export const Y: Letter = 7;

/** The bits of a letter that are not its phase. */
export const AXIS = 3;

export const negated = (letter: Letter): Letter => letter ^ 8;

function times(left: Letter, right: Letter): Letter {
  const phase = (left >> 2) + (right >> 2) + 2 * ((left >> 1) & right & 1);
  return ((left ^ right) & AXIS) | ((phase & 3) << 2);
}

/** A Clifford gate U on one qubit, packed as the letters U† X U and U† Z U. */
export type Turn = number;

export const turnOf = (imageOfX: Letter, imageOfZ: Letter): Turn => imageOfX | (imageOfZ << 4);

export const NO_TURN = turnOf(X, Z);
export const PAULI_X = turnOf(X, negated(Z));
export const PAULI_Z = turnOf(negated(X), Z);

/** U† letter U. */
export function image(turn: Turn, letter: Letter): Letter {
  const partial = letter & X ? times(letter & ~AXIS, turn & 15) : letter & ~AXIS;
  return letter & Z ? times(partial, turn >> 4) : partial;
}

export function compose(earlier: Turn, later: Turn): Turn {
  return turnOf(image(earlier, later & 15), image(earlier, later >> 4));
}

/** The Pauli that a turn is, without its phase. Undefined if it is not one. */
export function asPauli(turn: Turn): Letter | undefined {
  const [ofX, ofZ] = [turn & 15, turn >> 4];
  if ((ofX & AXIS) !== X || (ofZ & AXIS) !== Z) return undefined;
  return (ofZ === Z ? 0 : X) | (ofX === X ? 0 : Z);
}
