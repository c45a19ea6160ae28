import {
  customGate,
  forwardTo,
  isStandard,
  unrollCall,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { counted } from '../../counted.ts';
import { angleWriter, realText, type AngleWriter } from './angle-text.ts';
import type { BitNames } from './bit-names.ts';
import { INCLUDED_GATES, numbered, type Names } from './names.ts';
import { checkLength, UnwritableCircuit } from './unwritable-circuit.ts';

/** What definitions call their own qubits. */
const LOCAL_NAME = /^q\d+$/;

function controlsText(states: readonly (0 | 1)[]): string {
  const runs = states.join('').match(/0+|1+/g) ?? [];
  return runs
    .map(
      (run) =>
        `${run[0] === '1' ? 'ctrl' : 'negctrl'}${run.length > 1 ? `(${run.length})` : ''} @ `,
    )
    .join('');
}

/** Qiskit takes a power of a standard rotation by scaling its angle, which is not the principal power. */
function disguised(gate: Gate): Gate {
  const { name, numQubits, numParams } = gate;
  if (!isStandard(gate) || numParams === 0) return gate;
  return customGate(`${name}_base`, numQubits, numParams, [forwardTo(gate)]);
}

/** Spells gates, and defines each that needs it ahead of the gates that call it. */
export class GateText {
  readonly definitions: string[] = [];
  readonly #names: Names;
  readonly #bits: BitNames;
  readonly #spellings = new Map<Gate, string>();
  #length = 0;
  #begun = 0;

  constructor(names: Names, bits: BitNames) {
    this.#names = names;
    this.#bits = bits;
  }

  statements(root: GateCall, qubitNames: readonly string[], write: AngleWriter): string[] {
    // A definition needs a qubit, so a gate on none is written as the phases that it is made of.
    const calls = root.gate.numQubits > 0 ? [root] : unrollCall(root, isStandard);
    return calls.map(({ gate, qubits, params }) => {
      const angles = params.map((angle) => write(angle).text);
      checkLength((this.#length += angles.reduce((length, text) => length + text.length, 0)));
      const args = angles.length > 0 ? `(${angles.join(', ')})` : '';
      const operands =
        qubits.length > 0 ? ` ${qubits.map((qubit) => qubitNames[qubit]).join(', ')}` : '';
      return `${this.#spell(gate)}${args}${operands};`;
    });
  }

  #spell(gate: Gate): string {
    const spelling = this.#spellings.get(gate) ?? this.#firstSpelling(gate);
    this.#spellings.set(gate, spelling);
    return spelling;
  }

  #firstSpelling(gate: Gate): string {
    const { name, control, power } = gate;
    if (isStandard(gate)) {
      if (INCLUDED_GATES.has(name) || name === 'gphase') return name;
      return name === 'u' ? 'U' : this.#define(gate);
    }
    if (control) return controlsText(control.states) + this.#spell(control.base);
    if (gate.definition) return this.#define(gate);
    if (power) {
      return `pow(${realText(power.exponent)}) @ ${this.#spell(disguised(power.base))}`;
    }
    throw new UnwritableCircuit(
      `The gate ${quoted(name)} on ${counted(gate.numQubits, 'qubit')} is known only by its matrix, and OpenQASM cannot hold a matrix. Give it a definition in other gates.`,
    );
  }

  #define(gate: Gate): string {
    // Qiskit's importer hands a gate its arguments in the order of their names, and fails if two
    // gates' parameters share a name.
    const params = this.#names.claimAll(numbered(`a${this.#begun++}_`, gate.numParams));
    const qubits = numbered('q', gate.numQubits);
    const write = angleWriter(params, this.#bits);
    const body = gate.definition!().flatMap((step) => this.statements(step, qubits, write));
    const name = this.#names.claim(LOCAL_NAME.test(gate.name) ? `${gate.name}_gate` : gate.name);
    const heading = `gate ${name}${params.length > 0 ? `(${params.join(', ')})` : ''} ${qubits.join(', ')}`;
    this.definitions.push([`${heading} {`, ...body.map((line) => `  ${line}`), '}'].join('\n'));
    return name;
  }
}
