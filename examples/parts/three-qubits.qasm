// An entangled state with no symmetry.
OPENQASM 3;
include "stdgates.inc";
qubit[3] q;
ry(0.9) q[0];
ry(1.9) q[2];
cx q[0], q[1];
cry(1.1) q[1], q[2];
