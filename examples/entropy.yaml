# Renyi entropy against subsystem size, from randomized measurements on a quenched XY chain.
program: randomized
seed: 1
input:
  circuit: |
    OPENQASM 3;
    include "stdgates.inc";
    qubit[8] q;
    for int i in [0:2:6] { x q[i]; }
    for int step in [1:4] {
      for int i in [0:6] { cx q[i], q[i + 1]; crx(0.5) q[i + 1], q[i]; cx q[i], q[i + 1]; }
    }
  ensemble: haar
  settings: 500
  shots: 150
  estimate:
    - { type: renyi, order: 2, qubits: [0] }
    - { type: renyi, order: 2, qubits: [0, 1] }
    - { type: renyi, order: 2, qubits: [0, 1, 2, 3] }
    - { type: renyi, order: 2, qubits: [0, 1, 2, 3, 4, 5] }
    - { type: renyi, order: 2 } # 0: the whole state is pure
