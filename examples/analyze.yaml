# Questions to data from elsewhere: 120 simulated Pauli shadows of a Bell state, as text.
program: analyze
input:
  dataset: { file: parts/bell-shadows.txt }
  estimate:
    # The fidelity with the Bell state, which is 1, by two estimators.
    - type: expectation
      observable: &bell { II: 0.25, XX: 0.25, YY: -0.25, ZZ: 0.25 }
    - { type: expectation, observable: *bell, method: matching-bases }
    - { type: purity, qubits: [0] } # 0.5
