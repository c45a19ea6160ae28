import { JobFailure, quoted } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { convertTo, type NodeReader, type Register, type Step } from './assembly.ts';
import { readConstant } from './constants.ts';
import type { Fields } from './fields.ts';
import { C1, fillWithIdentity, GROUPS, PAULI, U2, type Group } from './groups.ts';

type Side = 'left' | 'right';

const groupAt = (node: Fields, key: string): Group => node.choice(key, GROUPS, 'type of register');

function copying(node: Fields, target: Register, source: Register, indices: number[]): Step {
  const convert = convertTo(node, source.group, target.group);
  return () => indices.forEach((from, to) => convert(target.gates, to, source.gates, from));
}

const convert: NodeReader = (node, assembly) => {
  const name = node.text('existing_name');
  const source = assembly.find(node, name);
  const size = node.count('num_subsystems');
  if (size !== source.size) throw node.error(`The register has ${source.size} gates, not ${size}.`);
  if (node.text('remove_existing') === 'True') assembly.remove(name);
  const target = assembly.create(node, 'new_name', groupAt(node, 'new_type'), size);
  return copying(node, target, source, upTo(size));
};

/** A slice of Python's, whose start lies in the register. */
function sliceIndices(node: Fields, size: number): number[] {
  const [first, end, stride] = node.list('slice_idxs');
  const [start] = node.below([first], size, 'slice_idxs');
  const step = stride ?? 1;
  if (typeof step !== 'number' || !Number.isInteger(step) || step === 0) {
    throw node.error('The step of a slice must be a whole number other than 0.');
  }
  const stop = end === null ? step * Infinity : node.below([end], Infinity, 'slice_idxs')[0];
  const indices: number[] = [];
  for (let at = start; at >= 0 && at < size && (stop - at) * step > 0; at += step) indices.push(at);
  return indices;
}

const slice: NodeReader = (node, assembly) => {
  const source = assembly.find(node, node.text('input_register_name'));
  const indices =
    node.text('is_slice') === 'true'
      ? sliceIndices(node, source.size)
      : node.indices('slice_idxs', source.size);
  const group = groupAt(node, 'output_type');
  const target = assembly.create(node, 'output_register_name', group, indices.length);
  return copying(node, target, source, indices);
};

/** The product of parts of several registers, with the first operand leftmost. */
const combine: NodeReader = (node, assembly) => {
  const [group, size] = [groupAt(node, 'output_type'), node.count('num_output_subsystems')];
  const stored = node.object('operands');
  const operands = stored.keys.map((name) => {
    // Parsing moves such keys to the front, and the order of the factors matters.
    if (/^\d+$/.test(name)) throw stored.error(`The name ${quoted(name)} must not be a number.`);
    const source = assembly.find(node, name);
    const [sources, targets] = stored.list(name);
    const from = stored.inner(sources).indices('array', source.size);
    const to = stored.distinct(stored.inner(targets).indices('array', size), name);
    if (from.length !== to.length) throw stored.error('Each source index must have one target.');
    assembly.around.budget.spend(to.length * group.width, node);
    return { source, from, to, convert: convertTo(node, source.group, group) };
  });
  const { gates } = assembly.create(node, 'output_register_name', group, size);
  const factor = assembly.allocate(node, group, 1).gates;
  return () => {
    fillWithIdentity(group, gates);
    for (const { source, from, to, convert } of operands) {
      for (let i = 0; i < to.length; i++) {
        convert(factor, 0, source.gates, from[i]);
        group.multiply(gates, to[i], gates, to[i], factor, 0);
      }
    }
  };
};

/** A lone factor goes to every gate of the register. */
function multiplying(node: Fields, side: Side, target: Register, factors: Register): () => void {
  const { group, size, gates } = target;
  if (factors.size !== size && factors.size !== 1) {
    throw node.error(`The register has ${size} gates, but there are ${factors.size} factors.`);
  }
  const convert = convertTo(node, factors.group, group);
  const factor = new Float64Array(group.width);
  return () => {
    for (let at = 0; at < size; at++) {
      convert(factor, 0, factors.gates, at % factors.size);
      if (side === 'left') group.multiply(gates, at, factor, 0, gates, at);
      else group.multiply(gates, at, gates, at, factor, 0);
    }
  };
}

const multiplyByConstant =
  (side: Side): NodeReader =>
  (node, assembly) => {
    const target = assembly.find(node, node.text('register_name'));
    assembly.around.budget.spend(target.gates.length, node);
    return multiplying(node, side, target, readConstant(node.object('operand'), assembly));
  };

/** The matrices, from the cosine and the sine of half the angle. */
const ROTATIONS: Record<string, (cos: number, sin: number) => number[]> = {
  rx: (cos, sin) => [cos, 0, 0, -sin, 0, -sin, cos, 0],
  rz: (cos, sin) => [cos, -sin, 0, 0, 0, 0, cos, sin],
};

const multiplyByRotation =
  (side: Side): NodeReader =>
  (node, assembly) => {
    const rotation = node.choice('operand', ROTATIONS, 'rotation');
    const { numExpressions, budget } = assembly.around;
    const expressions = node.below(node.list('param_indices'), numExpressions, 'param_indices');
    for (const expression of expressions) assembly.rotations.add(expression);
    const target = assembly.find(node, node.text('register_name'), U2);
    budget.spend(target.gates.length, node);
    const factors = assembly.allocate(node, U2, expressions.length);
    const multiply = multiplying(node, side, target, factors);
    return ({ angles }) => {
      expressions.forEach((expression, at) => {
        const half = angles[expression] / 2;
        factors.gates.set(rotation(Math.cos(half), Math.sin(half)), 8 * at);
      });
      multiply();
    };
  };

/** Moves virtual gates past a layer of real ones, which act on disjoint sets of qubits. */
const propagate =
  (group: Group): NodeReader =>
  (node, assembly) => {
    const { gates, size } = assembly.find(node, node.text('register_name'), group);
    const { arity, entries } = assembly.around.tables.find(node, 'op_name', group);
    const qubits = node.distinct(node.indices('subsystem_idxs', size), 'subsystem_idxs');
    const { shape } = node.array('subsystem_idxs');
    if (shape.length !== 2 || shape[1] !== arity) {
      throw node.error(`"subsystem_idxs" must have rows of ${arity}.`);
    }
    assembly.around.budget.spend(qubits.length, node);
    const stuck = `A virtual gate of the samplex cannot pass ${quoted(node.text('op_name'))}.`;
    return () => {
      for (let first = 0; first < qubits.length; first += arity) {
        let row = 0;
        for (let k = 0; k < arity; k++) row = row * group.order + gates[qubits[first + k]];
        for (let k = 0; k < arity; k++) {
          const gate = entries[row * arity + k];
          if (gate < 0) throw new JobFailure('invalid-samplex', stuck);
          gates[qubits[first + k]] = gate;
        }
      }
    };
  };

/** The nodes that make registers from others, or change them. */
export const EVALUATION_NODES: Readonly<Record<string, NodeReader>> = {
  N3: combine,
  N4: convert,
  N6: multiplyByConstant('left'),
  N7: multiplyByConstant('right'),
  N8: propagate(PAULI),
  N9: slice,
  N11: multiplyByRotation('left'),
  N12: multiplyByRotation('right'),
  N13: propagate(C1),
  N15: propagate(PAULI),
};
