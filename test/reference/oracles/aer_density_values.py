"""Expectation values of noisy circuits, from Aer's density-matrix method."""

import json
import sys

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Kraus, Operator, SparsePauliOp
from qiskit_aer import AerSimulator
from qiskit_aer.noise import pauli_error

standard = get_standard_gate_name_mapping()
simulator = AerSimulator(method="density_matrix")


def matrix(interleaved: list[float], qubits: list[int]) -> np.ndarray:
    return np.array(interleaved, dtype=float).view(complex).reshape(2 ** len(qubits), -1)


def append(circuit: QuantumCircuit, step: dict) -> None:
    qubits = step["qubits"]
    if "kraus" in step:
        circuit.append(Kraus([matrix(data, qubits) for data in step["kraus"]]), qubits)
    elif "paulis" in step:
        circuit.append(pauli_error(step["paulis"]), qubits)
    elif step["name"] == "reset":
        circuit.reset(qubits)
    else:
        gate = standard[step["name"]].base_class(*step["params"])
        circuit.unitary(Operator(gate), qubits)


def values(case: dict) -> list[float]:
    width = case["numQubits"]
    circuit = QuantumCircuit(width)
    for step in case["steps"]:
        append(circuit, step)
    for label, terms in enumerate(case["observables"]):
        operator = SparsePauliOp.from_sparse_list(terms, width)
        circuit.save_expectation_value(operator, range(width), label=str(label))
    data = simulator.run(circuit, shots=1).result().data()
    return [float(data[str(label)]) for label in range(len(case["observables"]))]


json.dump([values(case) for case in json.load(sys.stdin)], sys.stdout)
