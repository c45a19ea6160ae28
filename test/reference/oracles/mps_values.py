"""Pauli expectation values after a list of gates, from Aer's matrix product states."""

import json
import sys

from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli
from qiskit_aer import AerSimulator

case = json.load(sys.stdin)
circuit = QuantumCircuit(case["numQubits"])
for name, qubits, params in case["gates"]:
    getattr(circuit, name)(*params, *qubits)
for index, term in enumerate(case["terms"]):
    pauli = Pauli(term["letters"][::-1])
    circuit.save_expectation_value(pauli, term["qubits"], label=str(index))

simulator = AerSimulator(
    method="matrix_product_state",
    matrix_product_state_truncation_threshold=0,
    max_parallel_threads=1,
)
data = simulator.run(circuit, shots=1).result().data()
json.dump([data[str(index)] for index in range(len(case["terms"]))], sys.stdout)
