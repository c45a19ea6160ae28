# An excitation starts on qubit 0 and hops along a chain of three. The values are the chance of
# finding it on qubit 2, which but for the formula's error is sin(t / sqrt(2))^4.
program: estimator
input:
  pubs:
    - circuit:
        library: time-evolution
        width: 3
        hamiltonian: { IXX: 0.5, IYY: 0.5, XXI: 0.5, YYI: 0.5 }
        initial: '001'
        time: t
        order: 4
        steps: 8
      observables: { III: 0.5, ZII: -0.5 }
      parameters:
        t: [0.5, 1, 1.5, 2.2214]
