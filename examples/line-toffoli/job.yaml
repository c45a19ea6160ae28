program: compile
input:
  circuit:
    numQubits: 3
    operations:
      - { gate: ccx, qubits: [0, 1, 2] }
  target:
    basisGates: [rz, sx, x, cz]
    couplingMap: [[0, 1], [1, 2]]
  synthesis: [line-toffoli]
