/** Rounding leaves pi / 2 a little over a half, which must not cost further gates. */
const SLACK = 1e-12;

/** In [0, period). */
export function modulo(value: number, period: number): number {
  const rest = value - period * Math.floor(value / period);
  return rest > 0 && rest < period ? rest : 0;
}

/**
 * R(theta, phi) up to a global phase, in multiples of pi: theta in [0, 1] and phi in [0, 2).
 * A turn the other way is one about the opposite axis.
 */
export function foldRotation(theta: number, phi: number): { theta: number; phi: number } {
  const turned = modulo(theta / Math.PI, 2);
  const isBackward = turned > 1;
  return {
    theta: isBackward ? 2 - turned : turned,
    phi: modulo(phi / Math.PI + (isBackward ? 1 : 0), 2),
  };
}

/**
 * RXX(angle) up to a global phase is RXX(theta pi) with theta in [0, 1/2], or its inverse if
 * `isBackward`, and then X on both qubits if `isFlipped`.
 */
export function foldRxx(angle: number): { theta: number; isBackward: boolean; isFlipped: boolean } {
  const turned = angle / Math.PI;
  const whole = Math.sign(turned) * Math.ceil(Math.abs(turned) - 0.5 - SLACK);
  const rest = turned - whole;
  return { theta: Math.min(Math.abs(rest), 0.5), isBackward: rest < 0, isFlipped: whole % 2 !== 0 };
}

/**
 * Z rotations that are never played. RZ(a) and then R(theta, phi) is R(theta, phi - a) and then
 * RZ(a), so each moves to the end, where the measurement does not see it.
 */
export class VirtualZ {
  readonly #angles = new Map<number, number>();

  add(qubit: number, angle: number): void {
    this.#angles.set(qubit, modulo((this.#angles.get(qubit) ?? 0) + angle, 2 * Math.PI));
  }

  /** The axis to play for the axis `phi` of the circuit, in radians. */
  axis(qubit: number, phi: number): number {
    return phi - (this.#angles.get(qubit) ?? 0);
  }
}
