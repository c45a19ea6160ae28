// A bare circuit runs as a sampler job: 00 and 11 each come up about half of the time.
OPENQASM 3;
include "stdgates.inc";

qubit[2] q;
bit[2] c;

h q[0];
cx q[0], q[1];
c = measure q;
