import { quoted } from '@shotyard/contracts';
import { unitaryPower, upTo, type Matrix } from '@shotyard/linalg';
import { combine } from '../angle.ts';
import { eulerCalls } from '../euler-calls.ts';
import { gateMatrix } from '../gate-matrix.ts';
import type { Gate } from '../gate.ts';
import { once } from '../once.ts';
import { first } from '../standard/entry.ts';
import { call, forwardTo, isRotation } from '../standard/standard-gates.ts';
import { controlled } from './controlled.ts';
import { GateMemo } from './gate-memo.ts';
import { inverted } from './inverted.ts';
import { phasePower } from './phase-power.ts';

type Action = Pick<Gate, 'size' | 'matrix' | 'definition' | 'power' | 'isWholePower'>;

const FRACTIONAL_QUBITS = 3;

const memo = new GateMemo();

function scaled(gate: Gate, exponent: number): Action {
  const body = [call(gate, upTo(gate.numQubits), [combine(exponent, '*', first)])];
  return { size: 1, definition: () => body, isWholePower: true };
}

/** By halves, so that no definition is long however large the count. */
function repeated(gate: Gate, count: number): Action {
  const definition = once(() => {
    if (count === 0) return [];
    const half = forwardTo(powered(gate, Math.floor(count / 2)));
    return count % 2 === 0 ? [half, half] : [half, half, forwardTo(gate)];
  });
  return { size: count === 0 ? 1 : gate.size * count, definition, isWholePower: true };
}

function fractional(gate: Gate, exponent: number): Action {
  if (gate.numQubits > FRACTIONAL_QUBITS) {
    throw new RangeError(
      `A power that is not a whole number needs a gate on at most ${FRACTIONAL_QUBITS} qubits, ` +
        `controls aside; ${quoted(gate.name)} acts on ${gate.numQubits}.`,
    );
  }
  const powerAt = (params: readonly number[]): Matrix =>
    unitaryPower(gateMatrix(gate, params), exponent);
  const power = { base: gate, exponent };
  if (gate.numParams > 0) {
    const asPhase = gate.numQubits === 0 ? once(() => phasePower(gate, exponent)) : undefined;
    return { size: gate.size, matrix: powerAt, definition: asPhase, power };
  }
  const matrix = once(() => powerAt([]));
  const definition = gate.numQubits <= 1 ? once(() => eulerCalls(matrix())) : undefined;
  return { size: gate.size, matrix, definition, power };
}

function actionOf(gate: Gate, exponent: number): Action {
  if (!Number.isInteger(exponent)) return fractional(gate, exponent);
  if (isRotation(gate)) return scaled(gate, exponent);
  return exponent < 0 ? repeated(inverted(gate), -exponent) : repeated(gate, exponent);
}

/**
 * The gate to a power, with the same parameters. A power that is not a whole number is the
 * principal one, with eigenphases in (-pi, pi]. A `RangeError` tells the user what cannot be formed.
 */
export function powered(gate: Gate, exponent: number): Gate {
  if (!Number.isFinite(exponent)) {
    throw new RangeError(`A gate's power must be a finite number, not ${exponent}.`);
  }
  if (exponent === 1) return gate;
  if (exponent === -1) return inverted(gate);
  if (gate.control && !Number.isInteger(exponent)) {
    return controlled(powered(gate.control.base, exponent), gate.control.states);
  }
  return memo.get(gate, String(exponent), () => ({
    name: `${gate.name}_pow`,
    numQubits: gate.numQubits,
    numParams: gate.numParams,
    ...actionOf(gate, exponent),
  }));
}
