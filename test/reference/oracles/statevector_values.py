"""Expectation values in the final state of each circuit, from Qiskit's Statevector."""

import json
import sys

from qiskit import QuantumCircuit
from qiskit.circuit.library import C3XGate, C4XGate, get_standard_gate_name_mapping
from qiskit.quantum_info import SparsePauliOp, Statevector

standard = get_standard_gate_name_mapping()
classes = {name: gate.base_class for name, gate in standard.items()}
classes |= {"c3x": C3XGate, "c4x": C4XGate}


def values(case: dict) -> list[float]:
    width = case["numQubits"]
    circuit = QuantumCircuit(width)
    for name, qubits, params in case["gates"]:
        circuit.append(classes[name](*params), qubits)
    state = Statevector(circuit)
    operators = [
        SparsePauliOp.from_sparse_list(
            [
                (term["letters"], term["qubits"], term["coefficient"])
                for term in observable["terms"]
            ],
            width,
        )
        for observable in case["observables"]
    ]
    return [float(state.expectation_value(operator).real) for operator in operators]


json.dump([values(case) for case in json.load(sys.stdin)], sys.stdout)
