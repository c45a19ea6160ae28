# Exact values under noise. With depolarizing noise p on the cx and readout flips f,
# ZZ and XX are (1 - p) (1 - 2 f)^2 = 0.91238, and YY is the negative of that.
program: estimator
noise:
  gates:
    - { on: [cx], channel: { type: depolarizing, p: 0.05 } }
  readout:
    - { flip0: 0.01, flip1: 0.01 }
input:
  pubs:
    - circuit: 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; h q[0]; cx q[0], q[1];'
      observables: [ZZ, XX, YY]
