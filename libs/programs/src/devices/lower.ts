import {
  bitsRead,
  evaluateAngle,
  evaluateClassical,
  isDynamic,
  outputBits,
  qubitsActedOn,
  type Angle,
  type Circuit,
  type If,
  type Measure,
  type Operation,
} from '@shotyard/circuit';
import type { DeviceCircuit, DeviceOperation } from '@shotyard/contracts';

type Template = Omit<DeviceOperation, 'params'> & { readonly params?: readonly Angle[] };

/** A compiled circuit in the form that a device takes, with its parameters still free. */
export interface Lowered {
  readonly numQubits: number;
  readonly numBits: number;
  readonly operations: readonly Template[];
  /** For each of the circuit's output bits, the device's bit, or -1 if it is never written. */
  readonly sources: readonly number[];
}

const isMeasure = (operation: Operation): operation is Measure => operation.kind === 'measure';

/** A simulator may merge two readings of a qubit. On hardware they differ, which may be the point. */
export function needsDynamicDevice(circuit: Circuit): boolean {
  const measured = circuit.operations.filter(isMeasure).map(({ qubit }) => qubit);
  return new Set(measured).size < measured.length || isDynamic(circuit);
}

/** Completes "it has ...". */
function unsupported(operation: Operation, isInBlock: boolean): string | undefined {
  switch (operation.kind) {
    case 'while':
    case 'break':
    case 'continue':
      return 'a loop that depends on measurements';
    case 'assign':
      return 'a classical assignment';
    case 'gate':
      return bitsRead(operation).length > 0 ? 'an angle that depends on measurements' : undefined;
    case 'barrier':
      return undefined;
    default:
      if (isInBlock) return 'a condition on something other than gates';
  }
  if (operation.kind === 'delay') {
    if (bitsRead(operation).length > 0) return 'a delay that depends on measurements';
    return operation.unit === 'dt' ? 'a delay in dt, where a device takes seconds' : undefined;
  }
  if (operation.kind !== 'if') return undefined;
  if (conditionBits(operation).length > 1) return 'a condition on more than one bit';
  return firstUnsupported([...operation.then, ...operation.otherwise], true);
}

function firstUnsupported(operations: readonly Operation[], inBlock: boolean): string | undefined {
  for (const operation of operations) {
    const reason = unsupported(operation, inBlock);
    if (reason) return reason;
  }
  return undefined;
}

/** Why no device can take the circuit, whatever its gates. */
export function whyNotLowerable({ operations }: Circuit): string | undefined {
  const reason = firstUnsupported(operations, false);
  return reason && `it has ${reason}`;
}

function conditionBits(branch: If): readonly number[] {
  return bitsRead({ ...branch, then: [], otherwise: [] });
}

/** Writes operations one by one, and numbers the bits in the order in which they are first written. */
class Writer {
  readonly operations: Template[] = [];
  readonly bits = new Map<number, number>();
  readonly #numBits: number;
  readonly #inUse: ReadonlySet<number>;

  constructor({ numBits, operations }: Circuit) {
    this.#numBits = numBits;
    this.#inUse = new Set(operations.flatMap(qubitsActedOn));
  }

  get numQubits(): number {
    return 1 + Math.max(0, ...this.#inUse);
  }

  write(operation: Operation, when: Pick<Template, 'condition'> = {}): void {
    const { operations, bits } = this;
    if (operation.kind === 'gate') {
      const { gate, qubits, params } = operation;
      if (qubits.length === 0) return;
      const angles = params.length > 0 && { params };
      operations.push({ gate: gate.name, qubits: [...qubits], ...angles, ...when });
    } else if (operation.kind === 'measure') {
      if (!bits.has(operation.bit)) bits.set(operation.bit, bits.size);
      operations.push({ gate: 'measure', qubits: [operation.qubit], bit: bits.get(operation.bit) });
    } else if (operation.kind === 'reset') {
      operations.push({ gate: 'reset', qubits: [operation.qubit] });
    } else if (operation.kind === 'barrier') {
      const qubits = operation.qubits.filter((qubit) => this.#inUse.has(qubit));
      if (qubits.length > 0) operations.push({ gate: 'barrier', qubits });
    } else if (operation.kind === 'delay') {
      for (const qubit of operation.qubits.filter((each) => this.#inUse.has(each))) {
        operations.push({ gate: 'delay', qubits: [qubit], params: [operation.duration] });
      }
    } else if (operation.kind === 'if') {
      this.#writeBranches(operation);
    } else {
      throw new Error(`A device cannot take a ${operation.kind}.`);
    }
  }

  #writeBranches(branch: If): void {
    const [source] = conditionBits(branch);
    const [onZero, onOne] = [0, 1].map((value) => {
      const bits = new Uint8Array(this.#numBits).fill(value);
      return evaluateClassical(branch.condition, bits) === 0n ? branch.otherwise : branch.then;
    });
    const bit = this.bits.get(source);
    if (bit === undefined || onZero === onOne) return onZero.forEach((each) => this.write(each));
    for (const each of onZero) this.write(each, { condition: { bit, equals: 0 } });
    for (const each of onOne) this.write(each, { condition: { bit, equals: 1 } });
  }
}

/** The measurements go last, in the order of the output. Resets meet only fresh qubits, and are left out. */
function measuringLast(circuit: Circuit): Operation[] {
  const lastInto = new Map<number, Measure>();
  const measured = new Set<number>();
  const body: Operation[] = [];
  for (const operation of circuit.operations) {
    if (isMeasure(operation)) {
      lastInto.set(operation.bit, operation);
      measured.add(operation.qubit);
    } else if (operation.kind === 'delay') {
      // A wait that followed the measurement must not come before it.
      body.push({ ...operation, qubits: operation.qubits.filter((each) => !measured.has(each)) });
    } else if (operation.kind !== 'reset') {
      body.push(operation);
    }
  }
  return body.concat(outputBits(circuit).flatMap((bit) => lastInto.get(bit) ?? []));
}

/** Takes a compiled circuit to which `whyNotLowerable` has no objection. */
export function lower(circuit: Circuit): Lowered {
  const operations = needsDynamicDevice(circuit) ? circuit.operations : measuringLast(circuit);
  const writer = new Writer({ ...circuit, operations });
  for (const operation of operations) writer.write(operation);
  return {
    numQubits: writer.numQubits,
    numBits: writer.bits.size,
    operations: writer.operations,
    sources: outputBits(circuit).map((bit) => writer.bits.get(bit) ?? -1),
  };
}

export function bindLowered(lowered: Lowered, values: Float64Array, shots: number): DeviceCircuit {
  const operations = lowered.operations.map((operation) =>
    operation.params
      ? { ...operation, params: operation.params.map((angle) => evaluateAngle(angle, values)) }
      : (operation as DeviceOperation),
  );
  return { numQubits: lowered.numQubits, numBits: lowered.numBits, shots, operations };
}
