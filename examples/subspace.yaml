# The ground state of a Heisenberg ring of six spins, from noisy samples of a rough circuit.
# Samples without three ones are repaired. The exact energy is -4 - 2 sqrt(13) = -11.2111.
program: subspace
seed: 1
input:
  hamiltonian:
    terms:
      - [XX, [0, 1], 1]
      - [YY, [0, 1], 1]
      - [ZZ, [0, 1], 1]
      - [XX, [1, 2], 1]
      - [YY, [1, 2], 1]
      - [ZZ, [1, 2], 1]
      - [XX, [2, 3], 1]
      - [YY, [2, 3], 1]
      - [ZZ, [2, 3], 1]
      - [XX, [3, 4], 1]
      - [YY, [3, 4], 1]
      - [ZZ, [3, 4], 1]
      - [XX, [4, 5], 1]
      - [YY, [4, 5], 1]
      - [ZZ, [4, 5], 1]
      - [XX, [5, 0], 1]
      - [YY, [5, 0], 1]
      - [ZZ, [5, 0], 1]
  circuit: |
    OPENQASM 3;
    include "stdgates.inc";
    qubit[6] q;
    gate mix a, b { cx a, b; cry(1.4) b, a; cx a, b; }
    x q[0]; x q[2]; x q[4];
    mix q[0], q[1]; mix q[2], q[3]; mix q[4], q[5];
    mix q[1], q[2]; mix q[3], q[4]; mix q[5], q[0];
    mix q[0], q[1]; mix q[2], q[3]; mix q[4], q[5];
  shots: 3000
  particles: 3
  recovery: { rounds: 3 }
  batches: { count: 2, size: 16 }
noise:
  readout:
    - { flip0: 0.05, flip1: 0.1 }
