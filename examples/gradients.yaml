# The energy of an ansatz, and its derivative by each of the eight angles.
program: estimator
input:
  gradients: true
  pubs:
    - circuit: { library: efficient-su2, width: 2, reps: 1 }
      observables: { ZZ: 1, XI: 0.5, IX: 0.5 }
      parameters: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
