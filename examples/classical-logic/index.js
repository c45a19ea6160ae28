// A backend for reversible logic. It knows three gates; `swap`, `cswap` and a circuit's own gates
// reach it as their definitions, and a circuit that needs more, such as `h`, is refused.

/** @type {import('shotyard').BackendPlugin} */
export default {
  name: 'classical-logic',
  description: 'X, CX and CCX on plain bits.',
  maxQubits: 100_000,
  gates: ['x', 'cx', 'ccx'],

  sample({ numQubits, operations }, { shots }) {
    const bits = new Array(numQubits).fill(0);
    // Each of the three flips its last qubit if all the others are 1.
    for (const { qubits } of operations) {
      if (qubits.slice(0, -1).every((control) => bits[control])) bits[qubits.at(-1)] ^= 1;
    }
    return new Array(shots).fill(bits.reverse().join(''));
  },
};
