# A 100-qubit Ising chain, too deep for any exact simulator. The result says how much `mps` dropped.
program: estimator
backend: mps
backendOptions: { maxBondDimension: 16 }
input:
  pubs:
    - circuit: |
        OPENQASM 3;
        include "stdgates.inc";
        qubit[100] q;
        for int step in [1:12] {
          rx(0.4) q;
          for int i in [0:2:98] { rzz(0.5) q[i], q[i + 1]; }
          for int i in [1:2:97] { rzz(0.5) q[i], q[i + 1]; }
        }
      observables:
        - terms: [[Z, [50], 1]]
        - terms: [[ZZ, [49, 50], 1]]
