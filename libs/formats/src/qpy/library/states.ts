import { call, customGate, inverted, type Gate, type GateCall } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { damaged, fail } from '../fault.ts';
import { realOf } from '../lowering/angles.ts';
import type { Site } from '../lowering/instructions.ts';
import { emit } from '../lowering/scope.ts';
import { isKind, type Instruction } from '../records/records.ts';
import { checkCount, complexOf, TOLERANCE, unitaryOf, withArray } from './arrays.ts';
import { fixed, lazyGate, type Applied, type GateRequest } from './gate-request.ts';

const NAME = 'state_preparation';
const CALLS_PER_AMPLITUDE = 4;

const LABEL_GATES = new Map(
  Object.entries({ 0: [], 1: ['x'], '+': ['h'], '-': ['x', 'h'], r: ['h', 's'], l: ['h', 'sdg'] }),
);

const ADVICE = 'Put its definition in its place, with circuit.decompose().';

/** The gate for a label or an integer, and undefined for amplitudes. */
function productGate({ numQubits, params }: Instruction): Gate | undefined {
  let letters: string[];
  if (isKind(params[0], 'text')) {
    letters = params.map((value) => (isKind(value, 'text') ? value.text : '')).reverse();
  } else if (params.length === 1) {
    const state = realOf(params[0]);
    // The file has it as a float.
    if (!Number.isSafeInteger(state) || state < 0 || state >= 2 ** numQubits) {
      fail(`The basis state ${state} does not fit its qubits, or is too large to be exact.`);
    }
    letters = [...state.toString(2)].reverse();
  } else {
    return undefined;
  }
  if (letters.length > Math.max(numQubits, 1)) damaged("a state's label is too long");
  const body = letters.flatMap((letter, qubit) =>
    (LABEL_GATES.get(letter) ?? damaged("a state's label is wrong")).map((name) =>
      call(name, [qubit]),
    ),
  );
  return customGate(NAME, numQubits, 0, body);
}

/** Only the label that Qiskit gives it tells that a preparation is inverted. */
function isInverse({ label }: Instruction): boolean {
  if (label === 'State Preparation Dg') return true;
  if (!label.endsWith(' Dg')) return false;
  fail(`With the label ${quoted(label)}, QPY does not tell whether this is inverted. ${ADVICE}`);
}

export function basisPreparation({ instruction }: GateRequest): Applied | undefined {
  const gate = productGate(instruction);
  return gate && fixed(isInverse(instruction) ? inverted(gate) : gate);
}

/** Only its first column is Qiskit's, so its qubits must be in |0>. */
function prepare(amplitudes: Float64Array, { scope, qubits }: Site): void {
  const { used, synthesis } = scope.build;
  const length = Math.sqrt(amplitudes.reduce((sum, part) => sum + part * part, 0));
  if (qubits.length === 0) damaged('a state has no qubits');
  if (!(Math.abs(length - 1) <= TOLERANCE)) fail(`A state has length 1, not ${length}.`);
  if (qubits.some((qubit) => used[qubit])) {
    fail(`A state can be prepared only on qubits that are unused or just reset. ${ADVICE}`);
  }
  const define = (): GateCall[] => synthesis.prepareState(amplitudes);
  const size = CALLS_PER_AMPLITUDE * 2 ** qubits.length;
  emit(scope, call(lazyGate(NAME, qubits.length, size, define), qubits));
}

function amplitudesOf({ numQubits, params }: Instruction): Float64Array {
  checkCount(params, 2 ** numQubits);
  return Float64Array.from(params.flatMap(complexOf));
}

export function lowerStatePreparation(instruction: Instruction, site: Site): void {
  if (isInverse(instruction)) {
    fail(`The inverse of a preparation from amplitudes depends on how it is built. ${ADVICE}`);
  }
  prepare(amplitudesOf(instruction), site);
}

export function lowerInitialize(instruction: Instruction, site: Site): void {
  const { scope, qubits } = site;
  for (const qubit of qubits) if (scope.build.used[qubit]) emit(scope, { kind: 'reset', qubit });
  const gate = productGate(instruction);
  if (gate) emit(scope, call(gate, qubits));
  else prepare(amplitudesOf(instruction), site);
}

/** A state or a unitary. Qubits beyond those of its rows are ancillas, and are left alone. */
export function lowerIsometry({ params: [matrix] }: Instruction, site: Site): void {
  const { scope } = site;
  const { work } = scope.build;
  const [rows, columns] = withArray(matrix, work, ({ shape }) => (shape.length === 2 ? shape : []));
  const width = Math.log2(rows);
  if (!Number.isInteger(width) || width > site.qubits.length) damaged('an isometry is misshapen');
  const qubits = upTo(width).map((index) => site.qubits[index]);
  if (columns === rows) return emit(scope, call(unitaryOf(matrix, width, work), qubits));
  if (columns !== 1) fail(`An isometry must have one column, or be square. ${ADVICE}`);
  prepare(
    withArray(matrix, work, (array) => array.complexes()),
    { ...site, qubits },
  );
}
