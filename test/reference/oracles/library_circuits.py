"""Qiskit's library circuits: their parameters, and their gates once those are bound."""

import json
import sys

from qiskit.circuit.library import efficient_su2, zz_feature_map

FAMILIES = {"efficient-su2": efficient_su2, "zz-feature-map": zz_feature_map}

answers = []
for keys in json.load(sys.stdin):
    family, width = FAMILIES[keys.pop("library")], keys.pop("width")
    if "entanglement" in keys:
        keys["entanglement"] = keys["entanglement"].replace("-", "_")
    circuit = family(width, **keys)
    bound = circuit.assign_parameters([0.3 + 0.17 * i for i in range(circuit.num_parameters)])
    gates = [
        [step.name, [bound.find_bit(qubit).index for qubit in step.qubits], step.params]
        for step in bound.data
    ]
    answers.append({"parameters": [one.name for one in circuit.parameters], "gates": gates})
json.dump(answers, sys.stdout)
