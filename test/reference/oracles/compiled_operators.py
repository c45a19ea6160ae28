"""For each compiled circuit, how far Qiskit finds it from its original, given the layouts."""

import json
import sys
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator


def bound(text: str, values: list[float]) -> QuantumCircuit:
    return qasm3.loads(text).assign_parameters(values)


def distance(case: dict[str, Any], values: list[float]) -> float:
    """The original is as wide as the target, so the layouts are permutations."""
    original = Operator(bound(case["original"], values)).data
    compiled = Operator(bound(case["circuit"], values)).data

    def indices(layout: list[int]) -> list[int]:
        return [
            sum(((index >> qubit) & 1) << place for qubit, place in enumerate(layout))
            for index in range(len(original))
        ]

    found = compiled[np.ix_(indices(case["finalLayout"]), indices(case["initialLayout"]))]
    overlap = np.vdot(found, original)
    return float(np.abs(found * overlap / abs(overlap) - original).max())


request = json.load(sys.stdin)
print(json.dumps([distance(case, request["values"]) for case in request["cases"]]))
