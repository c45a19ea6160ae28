import { quoted } from '@shotyard/contracts';
import type { NodeReader } from './assembly.ts';
import { SYNTHESES, type Synthesis } from './euler-angles.ts';
import type { Fields } from './fields.ts';
import { U2, Z2 } from './groups.ts';
import { PARAMETER_VALUES } from './specifications.ts';

/** Notes that these parameters of the template get a value, which each may do once. */
export function claimParameters(user: Fields, parameters: number[], isSet: Uint8Array): void {
  for (const parameter of parameters) {
    if (isSet[parameter]) throw user.error(`Parameter ${parameter} of the template is set twice.`);
    isSet[parameter] = 1;
  }
}

const collectAngles: NodeReader = (node, assembly) => {
  const output = node.text('template_param_names');
  if (output !== PARAMETER_VALUES) throw node.error(`Angles cannot go to ${quoted(output)}.`);
  const synthesis = node.choice<Synthesis>('synth', SYNTHESES, 'synthesis');
  const { gates, size } = assembly.find(node, node.text('register_name'), U2);
  const { isSet } = assembly.around;
  const qubits = node.indices('subsystem_idxs', size);
  const parameters = node.indices('template_idxs', isSet.length);
  if (parameters.length !== 3 * qubits.length)
    throw node.error('Each gate must have three angles.');
  claimParameters(node, parameters, isSet);
  return (_, { values }) => {
    qubits.forEach((qubit, i) => {
      synthesis(gates, qubit).forEach((angle, k) => (values[parameters[3 * i + k]] = angle));
    });
  };
};

const collectBits: NodeReader = (node, assembly) => {
  const name = node.text('output_name');
  const output = assembly.around.outputs.get(name);
  if (!output) throw node.error(`The samplex has no output of bits named ${quoted(name)}.`);
  const { gates, size } = assembly.find(node, node.text('register_name'), Z2);
  const from = node.indices('subsystem_indices', size);
  const to = node.indices('output_indices', output.size);
  if (from.length !== to.length) throw node.error('Each bit must have one place in the output.');
  assembly.around.budget.spend(to.length, node);
  return (_, { bits }) => to.forEach((place, i) => (bits[output.offset + place] = gates[from[i]]));
};

/** The nodes that write outputs. */
export const COLLECTION_NODES: Readonly<Record<string, NodeReader>> = {
  N1: collectAngles,
  N2: collectBits,
};
