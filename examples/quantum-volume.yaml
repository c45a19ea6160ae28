# The quantum volume of a machine with all-to-all coupling and noisy cx gates and readout.
# For a device, name it as the backend and leave out the noise.
program: quantum-volume
seed: 1
input:
  widths: [2, 3, 4]
  circuits: 100
  shots: 100
noise:
  gates:
    - on: [cx]
      channel: { type: depolarizing, p: 0.018 }
  readout:
    - { flip0: 0.002, flip1: 0.005 }
