import type { RotationPair } from './magic-basis.ts';
import {
  aboutX,
  aboutY,
  aboutZ,
  followedBy,
  HADAMARD,
  NO_ROTATION,
  undone,
  type Rotation,
} from './rotation.ts';
import { WEYL_TOLERANCE, type WeylCoordinates } from './weyl-coordinates.ts';

const { PI } = Math;

/** The two-qubit gates that others can be written in, the most usual first. */
export const ENTANGLERS = ['cx', 'cz', 'ecr', 'rxx', 'rzz'] as const;
export type Entangler = (typeof ENTANGLERS)[number];

/** One-qubit layers, with an entangler on qubits (0, 1) between each and the next. */
export interface Layers {
  readonly locals: RotationPair[];
  readonly params: (readonly number[])[];
}

export function pairFollowedBy(earlier: RotationPair, later: RotationPair): RotationPair {
  return [followedBy(earlier[0], later[0]), followedBy(earlier[1], later[1])];
}

const NOTHING: RotationPair = [NO_ROTATION, NO_ROTATION];
const S = aboutZ(PI / 2);
const SX = aboutX(PI / 2);

/** What comes before and after each fixed entangler to make a CX of it. */
const AS_CX: Record<'cx' | 'cz' | 'ecr', readonly [RotationPair, RotationPair]> = {
  cx: [NOTHING, NOTHING],
  cz: [
    [NO_ROTATION, HADAMARD],
    [NO_ROTATION, HADAMARD],
  ],
  ecr: [
    [undone(S), undone(SX)],
    [aboutX(PI), NO_ROTATION],
  ],
};

/** Rotations that take the entangler's axis to X, Y and Z, and one that reverses that axis. */
const AXES: Record<'rxx' | 'rzz', { toAxis: readonly Rotation[]; reversal: Rotation }> = {
  rxx: { toAxis: [NO_ROTATION, S, aboutY(-PI / 2)], reversal: aboutZ(PI) },
  rzz: { toAxis: [aboutY(PI / 2), undone(SX), NO_ROTATION], reversal: aboutX(PI) },
};

export function entanglerCount([a, b, c]: WeylCoordinates, entangler: Entangler): number {
  if (Math.abs(c) > WEYL_TOLERANCE) return 3;
  if (b > WEYL_TOLERANCE) return 2;
  if (a <= WEYL_TOLERANCE) return 0;
  return entangler in AXES || a >= PI / 4 - WEYL_TOLERANCE ? 1 : 2;
}

/**
 * A pair of CX turns X on qubit 0 into XX and Z on qubit 1 into ZZ. The YY term needs a pair of CZ
 * within those, of which one merges with its neighbour.
 */
function aroundCx([a, b, c]: WeylCoordinates, count: number): RotationPair[] {
  if (count === 0) return [NOTHING];
  if (count === 1) {
    return [
      [HADAMARD, NO_ROTATION],
      [followedBy(undone(S), HADAMARD), undone(SX)],
    ];
  }
  if (count === 2) {
    return [
      [undone(SX), undone(SX)],
      [aboutX(-2 * a), aboutZ(-2 * b)],
      [SX, SX],
    ];
  }
  return [
    [NO_ROTATION, undone(S)],
    [followedBy(S, aboutX(2 * b)), followedBy(S, HADAMARD)],
    [aboutX(-2 * a), followedBy(HADAMARD, aboutZ(-2 * c))],
    NOTHING,
  ];
}

/** exp(i(aXX + bYY + cZZ)) with the fewest entanglers. Their angles are in (0, pi/2]. */
export function canonicalCircuit(coordinates: WeylCoordinates, entangler: Entangler): Layers {
  const count = entanglerCount(coordinates, entangler);
  const params: number[][] = [];
  const isFixed = entangler !== 'rxx' && entangler !== 'rzz';
  const locals = isFixed ? aroundCx(coordinates, count) : [NOTHING];
  for (let k = 0; k < count; k++) {
    if (isFixed) {
      locals[k] = pairFollowedBy(locals[k], AS_CX[entangler][0]);
      locals[k + 1] = pairFollowedBy(AS_CX[entangler][1], locals[k + 1]);
      params.push([]);
      continue;
    }
    const { toAxis, reversal } = AXES[entangler];
    const signed = coordinates[k] > 0 ? followedBy(reversal, toAxis[k]) : toAxis[k];
    locals[k] = pairFollowedBy(locals[k], [undone(signed), undone(toAxis[k])]);
    locals.push([signed, toAxis[k]]);
    const angle = 2 * Math.abs(coordinates[k]);
    params.push([angle > PI / 2 - 1e-14 ? PI / 2 : angle]);
  }
  return { locals, params };
}
