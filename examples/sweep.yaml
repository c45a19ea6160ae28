# Two observables at three angles, exactly. They broadcast to the shape [2, 3]:
# the first row is 1, and the second is sin(theta) / 2 + cos(theta).
program: estimator
input:
  pubs:
    - circuit: |
        OPENQASM 3;
        include "stdgates.inc";
        input float theta;
        qubit[2] q;
        ry(theta) q[0];
        cx q[0], q[1];
      observables: [[ZZ], [{ XX: 0.5, IZ: 1 }]]
      parameters:
        theta: [0, 0.5, 1]
