# A noisy chain of three qubits. The ideal values are cos(0.7) = 0.765 and sin(0.7) = 0.644. Without
# mitigation, the gates and the readout bring them down to about 0.70 and 0.53.
program: estimator
seed: 1
input:
  pubs:
    - circuit: |
        OPENQASM 3;
        include "stdgates.inc";
        qubit[3] q;
        ry(0.7) q[0];
        cx q[0], q[1];
        cx q[1], q[2];
      observables: [ZII, XXX]
  precision: 0.005
  mitigation:
    readout: {}
    twirling: {}
    zne: { noiseFactors: [1, 3, 5], extrapolators: [exponential, linear] }
noise:
  gates:
    - on: [cx]
      channel: { type: depolarizing, p: 0.04 }
  readout: [{ flip0: 0.01, flip1: 0.03 }]
