# The energy of a transverse-field Ising chain in a product state, from real shots. The circuit and
# the observable are in files of their own. The exact value is -3 cos^2(theta) - 2 sin(theta).
program: estimator
seed: 7
input:
  precision: 0.01
  pubs:
    - circuit: { file: parts/tilt.qasm }
      observables: { file: parts/ising-chain.json }
      parameters:
        theta: [0, 0.2, 0.4, 0.6, 0.8]
