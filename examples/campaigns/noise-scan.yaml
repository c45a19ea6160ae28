# shotyard campaign run examples/campaigns/noise-scan.yaml -o noise-scan.csv
# How noise shrinks <Z> and <X> of a tilted qubit, by the factor 1 - p: 15 jobs.
name: noise-scan
template:
  program: estimator
  input:
    pubs:
      - circuit: |
          OPENQASM 3;
          include "stdgates.inc";
          input float theta;
          qubit[1] q;
          ry(theta) q[0];
        observables: [Z, X]
  noise:
    gates:
      - on: [ry]
        channel: { type: depolarizing }
grid:
  noise.gates[0].channel.p: [0.01, 0.1, 0.3]
  input.pubs[0].parameters.theta: [0, 0.4, 0.8, 1.2, 1.6]
