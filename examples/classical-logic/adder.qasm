// Adds two 40-bit numbers on 82 qubits, with a ripple of carries: 2^39 + 5 and 2^39 + 3.
// `sum` reads 2^40 + 8.
OPENQASM 3;
include "stdgates.inc";

gate majority c, b, a { cx a, b; cx a, c; ccx c, b, a; }
gate unmajority c, b, a { ccx c, b, a; cx a, c; cx c, b; }

qubit carry_in;
qubit[40] a;
qubit[41] b;
bit[41] sum;

x a[{0, 2, 39}];
x b[{0, 1, 39}];

majority carry_in, b[0], a[0];
for int i in [1:39] { majority a[i - 1], b[i], a[i]; }
cx a[39], b[40];
for int i in [39:-1:1] { unmajority a[i - 1], b[i], a[i]; }
unmajority carry_in, b[0], a[0];

sum = measure b;
