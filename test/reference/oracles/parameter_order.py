"""Qiskit's order for some parameters and vectors, and their names in its OpenQASM 3."""

import json
import re
import sys

from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter, ParameterVector

names: dict[str, list[str]] = json.load(sys.stdin)
circuit = QuantumCircuit(1)
for name in names["scalars"]:
    circuit.rx(Parameter(name), 0)
for name in names["vectors"]:
    for element in ParameterVector(name, 12):
        circuit.rx(element, 0)
exported = re.findall(r"input float\[64\] (.+);", qasm3.dumps(circuit))
json.dump([[parameter.name for parameter in circuit.parameters], exported], sys.stdout)
