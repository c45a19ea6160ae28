# A Toffoli gate and a rotation, for four qubits in a row of which one pair is poor.
program: compile
input:
  circuit: |
    OPENQASM 3;
    include "stdgates.inc";
    input float theta;
    qubit[3] q;
    h q[0];
    ry(theta) q[1];
    ccx q[0], q[1], q[2];
  target:
    basisGates: [rz, sx, x, ecr]
    couplingMap: [[1, 0], [1, 2], [3, 2]]
    calibration:
      gates:
        - { gate: ecr, qubits: [1, 0], error: 0.08 }
        - { gate: ecr, qubits: [1, 2], error: 0.007 }
        - { gate: ecr, qubits: [3, 2], error: 0.009 }
  observables: [ZII]
