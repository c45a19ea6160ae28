# An XY chain of 18 slices, of which 11 are absorbed into Z on qubit 4. Its exact value is 0.930248.
program: obp
input:
  circuit: |
    OPENQASM 3;
    include "stdgates.inc";
    gate rxx(t) a, b { cx a, b; rx(t) a; cx a, b; }
    gate ryy(t) a, b { sdg a; sdg b; rxx(t) a, b; s a; s b; }
    qubit[10] q;
    for int step in [1:3] {
      for int i in [1:2:7] { rxx(1 / 15.0) q[i], q[i + 1]; }
      for int i in [0:2:8] { rxx(1 / 15.0) q[i], q[i + 1]; }
      for int i in [1:2:7] { ryy(2 / 75.0) q[i], q[i + 1]; }
      for int i in [0:2:8] { ryy(2 / 75.0) q[i], q[i + 1]; }
      rx(2 / 75.0) q;
      ry(8 / 75.0) q;
    }
  observables: [IIIIIZIIII]
  slicing: gate-type
  truncation: { maxErrorPerSlice: 0.001 }
  budget: { maxQwcGroups: 10 }
  estimate: true
