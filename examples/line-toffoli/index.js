// A synthesis plugin: the Toffoli gate with CX only between qubits 0 and 1, and 1 and 2. On a line
// of qubits its 8 CX need no swap, where the usual 6 do.

const on = (gate, ...qubits) => ({ gate, qubits });
const shift = [on('cx', 0, 1), on('cx', 1, 2)];

/** @type {import('shotyard').SynthesisPlugin} */
export default {
  name: 'line-toffoli',
  gates: ['x'],
  minQubits: 3,
  maxQubits: 3,

  synthesize({ controls }) {
    if (controls.includes(0)) return undefined;
    return [
      [on('h', 2), on('t', 0), on('t', 1), on('t', 2)],
      [...shift, on('tdg', 1), on('t', 2)],
      [...shift, on('tdg', 2)],
      [...shift, on('tdg', 2)],
      [...shift, on('h', 2)],
    ].flat();
  },
};
