# The 127-qubit kicked Ising model of Kim et al., Nature 618, 500 (2023): the mean of Z on qubit 62
# after 5 steps, for 9 kick angles. For the paper's 20 steps, change `steps`.
program: estimator
backend: pauli-propagation
backendOptions: { minCoefficient: 1.0e-5 }
input:
  pubs:
    - circuit: |
        OPENQASM 3;
        include "stdgates.inc";
        input float theta;
        const int steps = 5;
        qubit[127] q;
        for int step in [1:steps] {
          rx(theta) q;
          // The heavy-hex lattice has 7 rows of 15 sites, less the last site of the first row and
          // the first of the last. Four bridging qubits are numbered after each row.
          for int row in [0:6] {
            int origin = 19 * row - 1;
            int first = 0;
            int last = 14;
            if (row == 0) { origin = 0; last = 13; }
            if (row == 6) { origin = 112; first = 1; }
            for int column in [first:last - 1] {
              rzz(-pi / 2) q[origin + column], q[origin + column + 1];
            }
            if (row < 6) {
              int below = 19 * row + 18;
              if (row == 5) { below = 112; }
              for int i in [0:3] {
                int column = 4 * i + 2 * (row % 2);
                int bridge = 19 * row + 14 + i;
                rzz(-pi / 2) q[origin + column], q[bridge];
                rzz(-pi / 2) q[bridge], q[below + column];
              }
            }
          }
        }
      observables:
        terms: [[Z, [62], 1]]
      parameters:
        theta: [0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.5707963267948966]
