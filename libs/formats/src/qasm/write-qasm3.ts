import type { Circuit, Delay, Operation } from '@shotyard/circuit';
import { angleWriter, realText, type AngleWriter } from './writer/angle-text.ts';
import { BitNames } from './writer/bit-names.ts';
import { assignmentText, conditionText } from './writer/classical-text.ts';
import { GateText } from './writer/gate-text.ts';
import { Names } from './writer/names.ts';
import { atom, joined } from './writer/phrase.ts';
import { checkLength, UnwritableCircuit } from './writer/unwritable-circuit.ts';

class ProgramWriter {
  readonly #circuit: Circuit;
  readonly #parameters: readonly string[];
  readonly #bits: BitNames;
  readonly #qubitRegister: string;
  readonly #qubits: readonly string[];
  readonly #gates: GateText;
  readonly #angle: AngleWriter;
  readonly #lines: string[] = [];
  #length = 0;

  /** Parameters and registers choose their names first, since users know them by name. */
  constructor(circuit: Circuit) {
    const names = new Names();
    this.#circuit = circuit;
    this.#parameters = names.claimInOrder(circuit.parameters);
    this.#bits = new BitNames(circuit, names);
    this.#qubitRegister = names.claim('q');
    this.#qubits = Array.from(
      { length: circuit.numQubits },
      (_, i) => `${this.#qubitRegister}[${i}]`,
    );
    this.#gates = new GateText(names, this.#bits);
    this.#angle = angleWriter(this.#parameters, this.#bits);
  }

  text(): string {
    const { numQubits, operations } = this.#circuit;
    this.#block(operations, '');
    return [
      'OPENQASM 3.0;',
      'include "stdgates.inc";',
      ...this.#parameters.map((name) => `input float[64] ${name};`),
      ...this.#gates.definitions,
      ...(numQubits > 0 ? [`qubit[${numQubits}] ${this.#qubitRegister};`] : []),
      ...this.#bits.declarations(),
      ...this.#lines,
      '',
    ].join('\n');
  }

  #add(indent: string, line: string): void {
    checkLength((this.#length += indent.length + line.length));
    this.#lines.push(indent + line);
  }

  #block(operations: readonly Operation[], indent: string): void {
    for (const operation of operations) {
      if (operation.kind !== 'if' && operation.kind !== 'while') {
        for (const line of this.#statements(operation)) this.#add(indent, line);
        continue;
      }
      this.#add(indent, `${operation.kind} (${conditionText(operation.condition, this.#bits)}) {`);
      this.#block(operation.kind === 'if' ? operation.then : operation.body, `${indent}  `);
      if (operation.kind === 'if' && operation.otherwise.length > 0) {
        this.#add(indent, '} else {');
        this.#block(operation.otherwise, `${indent}  `);
      }
      this.#add(indent, '}');
    }
  }

  #statements(operation: Exclude<Operation, { kind: 'if' | 'while' }>): string[] {
    const qubits = this.#qubits;
    switch (operation.kind) {
      case 'gate':
        return this.#gates.statements(operation, qubits, this.#angle);
      case 'measure':
        return [`${this.#bits.of([operation.bit])} = measure ${qubits[operation.qubit]};`];
      case 'reset':
        return [`reset ${qubits[operation.qubit]};`];
      case 'barrier':
      case 'delay': {
        const head = operation.kind === 'delay' ? `delay[${this.#duration(operation)}]` : 'barrier';
        const operands = operation.qubits.map((qubit) => qubits[qubit]);
        // With no operands the statement would mean all qubits.
        return operands.length > 0 ? [`${head} ${operands.join(', ')};`] : [];
      }
      case 'assign':
        return operation.bits.length > 0 ? [assignmentText(operation, this.#bits)] : [];
      case 'noise':
        throw new UnwritableCircuit('OpenQASM cannot express noise.');
      default:
        return [`${operation.kind};`];
    }
  }

  #duration({ duration, unit }: Delay): string {
    if (typeof duration === 'number') return realText(duration).replace(/\.0$/, '') + unit;
    return joined(this.#angle(duration), '*', atom(`1${unit}`)).text;
  }
}

/** Writes a circuit as OpenQASM 3, or throws an `UnwritableCircuit`. */
export function writeQasm3(circuit: Circuit): string {
  return new ProgramWriter(circuit).text();
}
