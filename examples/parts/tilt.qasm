OPENQASM 3;
include "stdgates.inc";

input float theta;
qubit[4] q;

ry(theta) q;
