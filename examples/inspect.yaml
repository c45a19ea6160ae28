# What a noisy CX does to a Bell pair, and how far it is from the ideal gate.
program: inspect
noise:
  gates:
    - { on: [cx], channel: { type: depolarizing, p: 0.04 } }
input:
  objects:
    bell: { type: state, stabilizers: [XX, ZZ] }
    prepared:
      type: state
      circuit: 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; h q[0]; cx q[0], q[1];'
    noisyGate:
      type: channel
      circuit: 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; cx q[0], q[1];'
    idealGate:
      type: operator
      circuit: 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; cx q[0], q[1];'
      ideal: true
    ising: { type: operator, terms: [[ZZ, 1], [XI, 0.5], [IX, 0.3]] }
  questions:
    - { type: fidelity, of: prepared, with: bell }
    - { type: concurrence, of: prepared }
    - { type: gate-error, of: noisyGate, with: idealGate }
    - { type: diamond-norm, of: noisyGate, minus: idealGate }
    - { type: taper, of: ising }
