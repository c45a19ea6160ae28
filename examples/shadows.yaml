# Classical shadows. The result names a dataset that `analyze` can ask further questions of.
program: shadows
seed: 1
input:
  circuit: { file: parts/three-qubits.qasm }
  shots: 20000
  estimate:
    - { type: expectation, observable: IZZ } # 1
    - { type: expectation, observable: IIZ, method: empirical } # cos(0.9) = 0.6216
    - { type: purity, qubits: [0] } # 0.6932
    - { type: p3-ppt, qubits: [0, 1], transposed: [0] } # above 0: entangled
