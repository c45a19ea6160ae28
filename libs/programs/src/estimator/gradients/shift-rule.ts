import { isStandard, type Gate } from '@shotyard/circuit';

/** f'(a) is the sum of weight * f(a + offset) over a rule's shifts. */
export interface Shift {
  readonly offset: number;
  readonly weight: number;
}

/** In one of its angles a, a gate's matrix is a sum of e^(i k a) times fixed matrices. These are the k. */
type Exponents = readonly number[];

const TURN = [-1 / 2, 1 / 2];
const PARTIAL_TURN = [-1 / 2, 0, 1 / 2];
const PHASE = [0, 1];
const AXIS = [-1, 0, 1];

/** For each angle. Gates that are another under controls follow from it. */
const EXPONENTS: Readonly<Record<string, readonly Exponents[]>> = {
  gphase: [[1]],
  u0: [[0]],
  rx: [TURN],
  ry: [TURN],
  rz: [TURN],
  rxx: [TURN],
  ryy: [TURN],
  rzz: [TURN],
  rzx: [TURN],
  p: [PHASE],
  u1: [PHASE],
  u2: [PHASE, PHASE],
  u3: [TURN, PHASE, PHASE],
  u: [TURN, PHASE, PHASE],
  r: [TURN, AXIS],
  cu: [PARTIAL_TURN, PHASE, PHASE, PHASE],
  xx_plus_yy: [PARTIAL_TURN, AXIS],
  xx_minus_yy: [PARTIAL_TURN, AXIS],
};

/**
 * For R + 1 evenly spaced exponents, any expectation value is a trigonometric polynomial of degree R
 * in spacing * a, whatever channels come before and after. Differentiating its interpolation through
 * 2R evenly spaced points gives the rule; R = 1 is the usual pair of shifts by pi / 2.
 */
function ruleOf(exponents: Exponents): Shift[] {
  const degree = exponents.length - 1;
  const spacing = (Math.max(...exponents) - Math.min(...exponents)) / degree;
  return Array.from({ length: degree }, (_, i) => {
    const point = ((2 * i + 1) * Math.PI) / (2 * degree);
    const weight = (spacing * (-1) ** i) / (4 * degree * Math.sin(point / 2) ** 2);
    return [1, -1].map((sign) => ({ offset: (sign * point) / spacing, weight: sign * weight }));
  }).flat();
}

/** A rule for each of the gate's angles, if it is a standard gate or one under controls. */
export function shiftRules(gate: Gate): Shift[][] | undefined {
  const base = gate.control?.base ?? gate;
  if (!isStandard(base)) return undefined;
  // Where the controls do not match, the gate is the identity.
  const idle = gate.control ? [0] : [];
  return EXPONENTS[base.name]?.map((exponents) => ruleOf([...new Set([...exponents, ...idle])]));
}
