// Mid-circuit measurement and feed-forward. The state ry(1)|0> moves from qubit 0 to qubit 2,
// so `received` reads 1 with probability sin^2(0.5) = 0.2298.
OPENQASM 3;
include "stdgates.inc";

qubit[3] q;
bit[2] sent;
bit received;

ry(1) q[0];
h q[1];
cx q[1], q[2];

cx q[0], q[1];
h q[0];
sent = measure q[0:1];

if (sent[1]) x q[2];
if (sent[0]) z q[2];
received = measure q[2];
