# Which errors can bias Z on qubit 0, and which of them must be cancelled for a bias below 0.005?
program: lightcone
input:
  circuit: |
    OPENQASM 3;
    include "stdgates.inc";
    qubit[4] q;
    rx(0.3) q; cz q[0], q[1]; cz q[2], q[3];
    barrier q;
    rx(0.3) q; cz q[1], q[2];
    barrier q;
    rx(0.3) q; cz q[0], q[1]; cz q[2], q[3];
  observable: IIIZ
  biasTolerance: 0.005
noise:
  layers:
    - layers: [0, 2]
      terms: [[X, [0], 0.02], [Z, [0], 0.01], [XY, [0, 1], 0.01], [XX, [2, 3], 0.03]]
    - layers: [1]
      terms: [[X, [1], 0.02], [ZZ, [1, 2], 0.03], [Z, [0], 0.005]]
