# A symmetric informationally complete POVM, through an ancilla for each qubit.
program: povm
seed: 1
input:
  circuit: { file: parts/three-qubits.qasm }
  povm: sic
  shots: 20000
  estimate:
    - { type: expectation, observable: { IZZ: 1, IIZ: 0.5 } } # 1.3108
