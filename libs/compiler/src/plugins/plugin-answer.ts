import { call, STANDARD_GATES, type GateCall } from '@shotyard/circuit';
import { LIMITS, quoted } from '@shotyard/contracts';
import { counted } from '@shotyard/formats';
import { z } from 'zod';
import { distanceUpToPhase } from '../synthesis/phase-distance.ts';
import { evolved, probeState } from '../synthesis/probe.ts';

/** The check takes 2^n steps for each gate. */
const WIDEST_CHECKED = 12;
/** It leaves room for a matrix that was typed with eight digits. */
const LARGEST_ERROR = 1e-6;

const stepSchema = z.strictObject({
  gate: z.string(),
  qubits: z.array(z.int().min(0)),
  params: z.array(z.number()).default([]),
});

function readStep(step: unknown, index: number, numQubits: number): GateCall {
  const fault = (what: string): Error => new Error(`entry ${index} of its answer ${what}`);
  const { data } = stepSchema.safeParse(step);
  if (!data) throw fault('is not {gate, qubits, params?} with finite numbers');
  const { qubits, params } = data;
  const gate = STANDARD_GATES.get(data.gate);
  if (!gate) throw fault(`is ${quoted(data.gate)}, which is no standard gate`);
  const isPlaced = new Set(qubits).size === qubits.length && qubits.every((one) => one < numQubits);
  if (qubits.length !== gate.numQubits || !isPlaced) {
    throw fault(`needs ${counted(gate.numQubits, 'different qubit')} from 0 to ${numQubits - 1}`);
  }
  if (params.length !== gate.numParams) throw fault(`needs ${counted(gate.numParams, 'angle')}`);
  return call(gate, qubits, params);
}

/** A plugin's answer for a call on qubits 0 to n - 1. A wrong one would otherwise pass unseen. */
export function readAnswer(answer: unknown, asked: GateCall): GateCall[] {
  if (!Array.isArray(answer) || answer.length > LIMITS.operations) {
    throw new Error(
      `it must return a list of at most ${LIMITS.operations} gates, or undefined, and no promise`,
    );
  }
  const { numQubits } = asked.gate;
  const calls = Array.from(answer, (step, index) => readStep(step, index, numQubits));
  if (numQubits > WIDEST_CHECKED) return calls;
  const probe = probeState(numQubits);
  const error = distanceUpToPhase(evolved(probe, calls), evolved(probe, [asked]));
  if (!(error <= LARGEST_ERROR)) {
    throw new Error(`its answer differs from the gate by ${error.toPrecision(2)}`);
  }
  return calls;
}
