"""Qiskit's matrix for each of its standard gates, at the given angles."""

import json
import sys

import numpy as np
from qiskit.circuit import Gate
from qiskit.circuit.library import C3XGate, C4XGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

angles: list[float] = json.load(sys.stdin)
gates = {
    name: gate.base_class(*angles[: len(gate.params)])
    for name, gate in get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate)
} | {"c3x": C3XGate(), "c4x": C4XGate()}
matrices = {
    name: np.ascontiguousarray(Operator(gate).data).view(float).ravel().tolist()
    for name, gate in gates.items()
}
json.dump(matrices, sys.stdout)
