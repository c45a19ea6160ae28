"""Qiskit's Weyl coordinates, gate counts and costs for the given matrices and gates."""

import json
import sys
from itertools import product

import numpy as np
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.circuit.library import CXGate, RXXGate, StatePreparation, UnitaryGate
from qiskit.circuit.library import get_standard_gate_name_mapping as standard_gates
from qiskit.synthesis import (
    OneQubitEulerDecomposer,
    TwoQubitBasisDecomposer,
    TwoQubitControlledUDecomposer,
    TwoQubitWeylDecomposition,
)
from qiskit.synthesis.two_qubit.xx_decompose.polytopes import XXPolytope

request = json.load(sys.stdin)
passes = generate_preset_pass_manager(1, basis_gates=["u", "cx"], qubits_initially_zero=False)


def vector(data):
    return np.array(data, dtype=float).view(complex)


def matrix(data):
    entries = vector(data)
    return entries.reshape(2 * [round(len(entries) ** 0.5)])


def cx_count(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return passes.run(circuit).count_ops().get("cx", 0)


def controlled(name, count):
    gate = standard_gates()[name]
    return gate.base_class(*[0.7] * len(gate.params)).control(count, annotated=False)


# Products of RZZ gates, cheapest first. A strength is half of the gate's angle.
gates = request["rzzGates"]
words = [
    [gate for gate, count in zip(gates, counts, strict=True) for _ in range(count)]
    for counts in product(*(range(round(1.5 * np.pi / gate["angle"]) + 1) for gate in gates))
]
words.sort(key=lambda word: sum(gate["cost"] for gate in word))
polytopes = [XXPolytope.from_strengths(*(gate["angle"] / 2 for gate in word)) for word in words]


def rzz_costs(coordinates):
    points = np.array([[a if c >= 0 else np.pi / 2 - a, b, abs(c)] for a, b, c in coordinates])
    cheapest = np.argmax([polytope.member(points) for polytope in polytopes], axis=0)
    return [sum(gate["cost"] for gate in words[index]) for index in cheapest]


to_cx = TwoQubitBasisDecomposer(CXGate())
to_rxx = TwoQubitControlledUDecomposer(RXXGate)


def pair(unitary):
    weyl = TwoQubitWeylDecomposition(unitary, fidelity=None)
    return {
        "coordinates": [weyl.a, weyl.b, weyl.c],
        "cx": to_cx(unitary).count_ops().get("cx", 0),
        "rxx": to_rxx(unitary).count_ops().get("rxx", 0),
    }


pairs = [pair(matrix(one)) for one in request["pairs"]]
json.dump(
    {
        "singles": {
            basis: [len(OneQubitEulerDecomposer(basis)(matrix(one))) for one in request["singles"]]
            for basis in request["bases"]
        },
        "pairs": pairs,
        "costs": rzz_costs([one["coordinates"] for one in pairs]),
        "unitaries": [cx_count(UnitaryGate(matrix(one))) for one in request["unitaries"]],
        "controlled": [cx_count(controlled(*one)) for one in request["controlled"]],
        "states": [cx_count(StatePreparation(vector(one))) for one in request["states"]],
    },
    sys.stdout,
)
