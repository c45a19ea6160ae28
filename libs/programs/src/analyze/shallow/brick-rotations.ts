// A brick acts on the 16 Pauli coefficients of its two qubits. Index 4 high + low counts I, X, Y, Z.

const [X, Y, Z] = [1, 2, 3];

/** A rotation about a Pauli string turns the first of each pair of indices towards the second. */
type Pairs = readonly (readonly [number, number])[];

function pairsAbout(
  axis: number,
  stride: number,
  partners: (other: number) => number,
  others: readonly number[],
): Pairs {
  const [from, to] = [(axis % 3) + 1, ((axis + 1) % 3) + 1];
  const otherStride = 4 / stride;
  return others.map((other) => [
    from * stride + other * otherStride,
    to * stride + partners(other) * otherStride,
  ]);
}

function local(axis: number, stride: number): Pairs {
  return pairsAbout(axis, stride, (other) => other, [0, X, Y, Z]);
}

function coupling(axis: number): Pairs {
  return [1, 4].flatMap((stride) => pairsAbout(axis, stride, (other) => axis - other, [0, axis]));
}

/** u(theta, phi, lambda) is RZ(lambda), then RY(theta), then RZ(phi). */
function u(stride: number, first: number): { angle: number; pairs: Pairs }[] {
  return [
    { angle: first + 2, pairs: local(Z, stride) },
    { angle: first, pairs: local(Y, stride) },
    { angle: first + 1, pairs: local(Z, stride) },
  ];
}

/** The gates of `brickCalls`. A brick on one qubit has the first three, and no index above 3. */
const ROTATIONS = [
  ...u(1, 0),
  ...u(4, 3),
  ...[X, Y, Z].map((axis, i) => ({ angle: 6 + i, pairs: coupling(axis) })),
  ...u(1, 9),
  ...u(4, 12),
];
const ANGLE_OF = Int32Array.from(ROTATIONS, ({ angle }) => angle);
const INDICES = Int32Array.from(ROTATIONS.flatMap(({ pairs }) => pairs.flat()));

/** Takes the coefficients of O to those of U O U^dagger. `turns` has each angle's cosine and sine. */
export function applyBrick(
  coefficients: Float64Array,
  qubits: number,
  turns: Float64Array,
  firstAngle: number,
): void {
  const count = qubits === 1 ? 3 : ANGLE_OF.length;
  for (let rotation = 0; rotation < count; rotation++) {
    const cos = turns[2 * (firstAngle + ANGLE_OF[rotation])];
    const sin = turns[2 * (firstAngle + ANGLE_OF[rotation]) + 1];
    for (let at = 8 * rotation; at < 8 * rotation + 8; at += 2) {
      const from = coefficients[INDICES[at]];
      const to = coefficients[INDICES[at + 1]];
      coefficients[INDICES[at]] = cos * from - sin * to;
      coefficients[INDICES[at + 1]] = sin * from + cos * to;
    }
  }
}
