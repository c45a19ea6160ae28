import { adjoint, multiply, type Matrix } from '@shotyard/linalg';
import type { NoiseChannel } from '@shotyard/quantum';

/** What can be said of a channel's outcomes without looking at the state. */
export interface NoiseOdds {
  /** No error, which is outcome 0 of a mixture of Paulis; or else the largest Kraus operator. */
  readonly usual: number;
  /** In any state, the other outcomes together have at most this chance. */
  readonly bound: number;
  /** -ln(1 - bound) */
  readonly hazard: number;
}

function oddsWith(usual: number, bound: number): NoiseOdds {
  const clipped = Math.min(bound, 1);
  return { usual, bound: clipped, hazard: -Math.log1p(-clipped) };
}

/** Gershgorin's bound on the eigenvalues of I - K^dagger K. It is tight for damping. */
function mostLoss(operator: Matrix): number {
  const { rows, data } = multiply(adjoint(operator), operator);
  let most = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    let sum = 0;
    for (let col = 0; col < rows; col++, at += 2) {
      sum += Math.hypot(Number(row === col) - data[at], data[at + 1]);
    }
    most = Math.max(most, sum);
  }
  return most;
}

function findOdds(channel: NoiseChannel): NoiseOdds {
  if (channel.paulis) {
    const chance = channel.paulis.reduce((sum, { probability }) => sum + probability, 0);
    return oddsWith(0, chance);
  }
  const operators = channel.kraus();
  const sizes = operators.map(({ data }) => data.reduce((sum, part) => sum + part * part, 0));
  const usual = sizes.indexOf(Math.max(...sizes));
  return oddsWith(usual, operators.length > 1 ? mostLoss(operators[usual]) : 0);
}

const known = new WeakMap<NoiseChannel, NoiseOdds>();

export function oddsOf(channel: NoiseChannel): NoiseOdds {
  return known.get(channel) ?? known.set(channel, findOdds(channel)).get(channel)!;
}
