"""Prints libs/programs/src/testing/qpy-files.json, for the tests that need no Python."""

import base64
import json
import zlib

import qpy_circuits as cases
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterVector


def packed(version, *circuits):
    file = base64.b64decode(cases.files_of(*circuits, oldest=version)[version])
    return base64.b64encode(zlib.compress(file, 9)).decode()


def dynamic(*builds):
    circuit, given, out = cases.started()
    for build in builds:
        build(circuit, given, out)
    circuit.measure(range(4), out)
    return circuit


v = ParameterVector("v", 11)
table = QuantumCircuit(1, name="table", metadata={"run": 7})
table.rz(2 - v[10] / v[2], 0)
table.rz(cases.a, 0)
flip = QuantumCircuit(2, 2)
flip.x(1)
flip.measure([0, 1], [0, 1])
unitaries = cases.unitary_cases()
names = ("nested definitions", "annotated", "evolution of projectors", "linear function")
gates = [unitaries[name] for name in (*names, "permutation", "small library gates")]
gates += [cases.of(cases.random_clifford(2, seed=1)), cases.state_cases()["initialize"]]
files = {
    "flip": packed(17, flip),
    "table": packed(15, table),
    "pair": packed(13, table, flip),
    "gates": packed(18, *gates),
    "flow": packed(17, dynamic(cases.switches, cases.loops, cases.jumps, cases.variables)),
}
print(json.dumps(files, indent=2))
