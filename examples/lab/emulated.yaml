# A noisy five-qubit line that needs nothing installed. See docs/lab-device.md.
#   shotyard serve
#   shotyard agent examples/lab/emulated.yaml
#   shotyard run examples/ghz.json --backend emulated
name: emulated
driver: emulated
emulated:
  numQubits: 5
  noise: { oneQubitError: 0.0005, twoQubitError: 0.01, flip0: 0.01, flip1: 0.03 }
