# Two noisy Bell pairs. XX on the first is ideally 1, and 0.9 under this noise. Cancelling every
# error would take 2.2 times the shots; the light cone leaves out those that cannot matter.
program: estimator
seed: 1
input:
  pubs:
    - circuit: |
        OPENQASM 3;
        include "stdgates.inc";
        qubit[4] q;
        h q[0]; cx q[0], q[1];
        h q[2]; cx q[2], q[3];
      observables: IIXX
  precision: 0.005
  mitigation: { type: pec, biasTolerance: 0.001 }
noise:
  gates:
    - on: [cx]
      channel: { type: depolarizing, p: 0.1 }
