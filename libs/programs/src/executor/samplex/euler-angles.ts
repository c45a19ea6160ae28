const { PI } = Math;

/** Below this, an entry of a gate is rounding, and its phase means nothing. */
const NEGLIGIBLE = 1e-11;

/** The three angles of a template's gates for one qubit, in the order in which they act. */
export type Synthesis = (gates: Float64Array, at: number) => [number, number, number];

/** Into [-pi, pi]. */
const wrapped = (angle: number): number => angle - 2 * PI * Math.round(angle / (2 * PI));

/**
 * Up to a phase, the gate is Rz(phi) Ry(theta) Rz(lambda). Where only the sum or the difference of
 * phi and lambda is fixed, phi is `freePhi`, so that a Clifford gate has Clifford angles.
 */
function zyzAngles(gates: Float64Array, at: number, freePhi: number): [number, number, number] {
  const modulus = (entry: number): number =>
    Math.hypot(gates[8 * at + 2 * entry], gates[8 * at + 2 * entry + 1]);
  const phase = (entry: number): number =>
    Math.atan2(gates[8 * at + 2 * entry + 1], gates[8 * at + 2 * entry]);
  const [cos, sin] = [modulus(0), modulus(2)];
  if (sin < NEGLIGIBLE) return [phase(3) - phase(0) - freePhi, 0, freePhi];
  if (cos < NEGLIGIBLE) return [phase(1) + PI - phase(2) + freePhi, PI, freePhi];
  // Near a pole the phases of the small entries are inexact. Each angle takes the same one of them,
  // so that the error cancels in the combination that the large entries fix.
  const phi = phase(2) - phase(0);
  const lambda = cos >= sin ? phase(3) - phase(2) : phase(1) + PI - phase(0);
  return [lambda, 2 * Math.atan2(sin, cos), phi];
}

/** By samplomatic's names: rz, sx, rz, sx, rz; and rz, rx, rz. */
export const SYNTHESES = {
  RzSxSynth(gates, at) {
    const [lambda, theta, phi] = zyzAngles(gates, at, 0);
    return [wrapped(lambda - PI), PI - theta, wrapped(phi)];
  },
  RzRxSynth(gates, at) {
    const [lambda, theta, phi] = zyzAngles(gates, at, -PI / 2);
    return [wrapped(lambda - PI / 2), theta, wrapped(phi + PI / 2)];
  },
} satisfies Record<string, Synthesis>;

export function isQuarterTurns(angle: number): boolean {
  return Math.abs(Math.sin(2 * angle)) < 1e-13;
}

export function isClifford(gates: Float64Array, at: number): boolean {
  return zyzAngles(gates, at, 0).every(isQuarterTurns);
}
