import { quoted } from '@shotyard/contracts';
import { chanceOf } from '../../noise/lindblad-channel.ts';
import { convertTo, type Assembly, type NodeReader, type Register, type Step } from './assembly.ts';
import { readConstant } from './constants.ts';
import { readDistribution } from './distributions.ts';
import type { Fields } from './fields.ts';
import { PAULI, Z2 } from './groups.ts';
import type { TensorSpec } from './specifications.ts';

function drawInto(node: Fields, assembly: Assembly, key: string): [Register, Step] {
  const stored = node.object('distribution');
  const distribution = readDistribution(stored, assembly);
  const register = assembly.create(node, key, distribution.group, stored.count('num_subsystems'));
  return [register, (draw) => distribution.fill(register.gates, draw)];
}

const drawGates: NodeReader = (node, assembly) => drawInto(node, assembly, 'register_name')[1];

/** Random gates in one register, and their inverses in another. */
const twirl: NodeReader = (node, assembly) => {
  const [{ group, size, gates }, drawLeft] = drawInto(node, assembly, 'lhs_register_name');
  const right = assembly.create(node, 'rhs_register_name', group, size);
  return (draw, sample) => {
    drawLeft(draw, sample);
    for (let at = 0; at < size; at++) group.invert(right.gates, at, gates, at);
  };
};

/** The input of this name, if the samplex has one. */
function tensorInput(
  node: Fields,
  { around }: Assembly,
  name: string,
  shape: TensorSpec['shape'],
): TensorSpec | undefined {
  const spec = around.inputs.get(name);
  if (!spec) return undefined;
  if (spec.kind === 'tensor' && JSON.stringify(spec.shape) === JSON.stringify(shape)) return spec;
  throw node.error(`The input ${quoted(name)} must be an array of shape [${shape.join(', ')}].`);
}

/** An input says which gate of a fixed list each qubit gets. */
const changeBasis: NodeReader = (node, assembly) => {
  const change = node.object('basis_change');
  const action = readConstant(change.object('action'), assembly);
  const alphabet = change.below(change.list('alphabet'), 256, 'alphabet');
  const places = new Map(alphabet.map((letter, place) => [letter, place]));
  if (alphabet.length !== action.size) throw change.error('Each letter must have one gate.');

  const [name, size] = [node.text('basis_ref'), node.count('num_subsystems')];
  const spec = tensorInput(node, assembly, name, [size]);
  if (!spec || spec.isOptional) throw node.error(`${quoted(name)} must be a required input.`);
  spec.alphabet = new Set(alphabet.filter((letter) => spec.alphabet?.has(letter) ?? true));

  const { gates } = assembly.create(node, 'register_name', action.group, size);
  const copy = convertTo(node, action.group, action.group);
  return ({ tensor }) =>
    tensor(name)!.forEach((letter, at) => copy(gates, at, action.gates, places.get(letter)!));
};

/**
 * Each term acts with the chance (1 - exp(-2 |rate|)) / 2, where the rate is scaled first. The sign
 * is the parity of the terms with a negative rate that have acted.
 */
const injectNoise: NodeReader = (node, assembly) => {
  const map = `pauli_lindblad_maps.${node.text('noise_ref')}`;
  const size = node.count('num_subsystems');
  const spec = assembly.around.inputs.get(map);
  if (spec?.kind !== 'noise-map' || spec.numQubits !== size) {
    throw node.error(`The input ${quoted(map)} must be a noise map on ${size} qubits.`);
  }
  const modifier = node.text('modifier_ref');
  const [scales, localScales] = [`noise_scales.${modifier}`, `local_scales.${modifier}`];
  const isScaled = modifier !== '' && tensorInput(node, assembly, scales, []);
  const isScaledByTerm =
    modifier !== '' && tensorInput(node, assembly, localScales, [spec.termAxis]);
  assembly.injectedMaps.push(map);

  const { gates } = assembly.create(node, 'register_name', PAULI, size);
  const sign = assembly.create(node, 'sign_register_name', Z2, 1).gates;
  return ({ noiseMaps, tensor, random }) => {
    const scale = (isScaled ? tensor(scales)?.[0] : undefined) ?? 1;
    const byTerm = isScaledByTerm ? tensor(localScales) : undefined;
    gates.fill(0);
    sign[0] = 0;
    noiseMaps.get(map)!.forEach(({ paulis, qubits, rate }, term) => {
      const scaled = rate * scale * (byTerm?.[term] ?? 1);
      if (!(random.uniform() < chanceOf(Math.abs(scaled)))) return;
      qubits.forEach((qubit, i) => (gates[qubit] ^= paulis[i]));
      if (scaled < 0) sign[0] ^= 1;
    });
  };
};

/** The nodes that make registers from random numbers and inputs. */
export const SAMPLING_NODES: Readonly<Record<string, NodeReader>> = {
  N0: changeBasis,
  N5: injectNoise,
  N10: twirl,
  N14: drawGates,
};
