import { gateMatrix, substitute, type Gate, type GateCall } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import { identity, maxDifference, type Matrix } from '@shotyard/linalg';
import { cliffordOf, type Clifford, type CliffordStep } from './clifford.ts';
import { CLIFFORD_TOLERANCE, pauliImages } from './pauli-images.ts';
import { synthesise } from './synthesise.ts';

/** A custom gate is multiplied out only up to this width, and this many gates times entries. */
const WIDEST_WHOLE = 5;
const MOST_WHOLE_ENTRIES = 2 ** 17;

/** All verdicts are forgotten once their steps come to this many. */
const MOST_REMEMBERED = 2 ** 18;

/** A tree with one level for each of a gate's angles. Null stands for "not Clifford". */
interface Verdicts {
  verdict: Clifford | null | undefined;
  byAngle: Map<number, Verdicts> | undefined;
}

let verdicts = new WeakMap<Gate, Verdicts>();
let remembered = 0;

export function cliffordOfMatrix(unitary: Matrix): Clifford | undefined {
  const images = pauliImages(unitary);
  return images && synthesise(images);
}

/** Undefined if that would take long, or if an angle inside the gate is not finite. */
function wholeMatrix(gate: Gate, angles: readonly number[]): Matrix | undefined {
  const isQuick = (gate.control?.base ?? gate).matrix
    ? gate.numQubits <= LIMITS.matrixQubits
    : gate.numQubits <= WIDEST_WHOLE && gate.size * 4 ** gate.numQubits <= MOST_WHOLE_ENTRIES;
  try {
    return isQuick ? gateMatrix(gate, angles) : undefined;
  } catch {
    return undefined;
  }
}

function byParts(body: readonly GateCall[], angles: readonly number[]): Clifford | undefined {
  const steps: CliffordStep[] = [];
  for (const part of body) {
    const clifford = recognise(part, angles);
    if (!clifford) return undefined;
    steps.push({ kind: 'part', clifford, qubits: part.qubits });
  }
  return cliffordOf(steps);
}

function judge(gate: Gate, angles: readonly number[]): Clifford | undefined {
  if (gate.control && gate.control.states.length > 1 && gate.numQubits > WIDEST_WHOLE) {
    // Its definition may be huge, and is not worth a look: such a gate is taken only if it is idle.
    const base = wholeMatrix(gate.control.base, angles);
    const isIdle = base && maxDifference(base, identity(base.rows)) <= CLIFFORD_TOLERANCE;
    return isIdle ? cliffordOf([]) : undefined;
  }
  const parts = gate.matrix || !gate.definition ? undefined : byParts(gate.definition(), angles);
  if (parts) return parts;
  const matrix = wholeMatrix(gate, angles);
  return matrix && cliffordOfMatrix(matrix);
}

function branch<Key>(
  from: { get(key: Key): Verdicts | undefined; set(key: Key, value: Verdicts): void },
  key: Key,
): Verdicts {
  let node = from.get(key);
  if (!node) from.set(key, (node = { verdict: undefined, byAngle: undefined }));
  return node;
}

/**
 * The call as a Clifford gate, for these values of the parameters. Undefined if it is not one, or if
 * an angle depends on measured bits.
 */
export function recognise(
  { gate, params }: GateCall,
  values: ArrayLike<number>,
): Clifford | undefined {
  let node = branch(verdicts, gate);
  for (let i = 0; i < params.length; i++) {
    const angle = substitute(params[i], values);
    if (typeof angle !== 'number' || !Number.isFinite(angle)) return undefined;
    node = branch((node.byAngle ??= new Map<number, Verdicts>()), angle);
  }
  if (node.verdict === undefined) {
    const angles = params.map((angle) => substitute(angle, values) as number);
    node.verdict = judge(gate, angles) ?? null;
    remembered += 1 + params.length + (node.verdict?.steps.length ?? 0);
    if (remembered > MOST_REMEMBERED) [verdicts, remembered] = [new WeakMap(), 0];
  }
  return node.verdict ?? undefined;
}
