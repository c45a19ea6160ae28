import type { NoiseChannel } from '@shotyard/quantum';
import type { Angle } from './angle.ts';
import type { Classical } from './classical.ts';
import type { GateCall } from './gate.ts';

/** A named run of bits that is reported in results. Bit i of the register is bit `start + i`. */
export interface Register {
  readonly name: string;
  readonly start: number;
  readonly size: number;
}

export interface Measure {
  readonly kind: 'measure';
  readonly qubit: number;
  readonly bit: number;
  /** Readout error: the chances of writing 1 for the outcome 0, and 0 for 1. The qubit keeps the outcome. */
  readonly flips?: readonly [number, number];
}

/** Comes from a job's `noise`, never from a circuit's source. Equal channels are one object. */
export interface Noise {
  readonly kind: 'noise';
  readonly channel: NoiseChannel;
  readonly qubits: readonly number[];
}

export interface Reset {
  readonly kind: 'reset';
  readonly qubit: number;
}

interface Barrier {
  readonly kind: 'barrier';
  readonly qubits: readonly number[];
}

export interface Delay {
  readonly kind: 'delay';
  readonly qubits: readonly number[];
  readonly duration: Angle;
  /** Seconds, or a device's own time steps. */
  readonly unit: 's' | 'dt';
}

/** Writes the low bits of a value, in two's complement; `bits[0]` gets the least significant. */
export interface Assign {
  readonly kind: 'assign';
  readonly bits: readonly number[];
  readonly value: Classical;
}

export interface If {
  readonly kind: 'if';
  readonly condition: Classical;
  readonly then: readonly Operation[];
  readonly otherwise: readonly Operation[];
}

export interface While {
  readonly kind: 'while';
  readonly condition: Classical;
  readonly body: readonly Operation[];
}

/** Acts on the innermost `while`. */
interface Jump {
  readonly kind: 'break' | 'continue';
}

export type Operation =
  GateCall | Noise | Measure | Reset | Barrier | Delay | Assign | If | While | Jump;

/** Qubits start in |0> and bits at 0. A circuit is never changed once made. */
export interface Circuit {
  readonly numQubits: number;
  /** The registers' bits, and any others that hold a program's variables. */
  readonly numBits: number;
  /** In order of declaration. */
  readonly registers: readonly Register[];
  /** Names of the free parameters, in Qiskit's order. Angles refer to them by position. */
  readonly parameters: readonly string[];
  readonly operations: readonly Operation[];
  /** It has been compiled for a device, and is run as it stands. */
  readonly isPlaced?: true;
}

/** The bits that a shot reports: those of each register in turn. */
export function outputBits({ registers }: Circuit): number[] {
  return registers.flatMap(({ start, size }) => Array.from({ length: size }, (_, i) => start + i));
}
