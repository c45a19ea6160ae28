"""Circuits as Qiskit exports them, each with its operator or its one outcome."""

import json
import sys

import numpy as np
from qasm_read import operator_of
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import Clbit, Gate, Parameter, ParameterVector, Qubit
from qiskit.circuit.classical import expr, types
from qiskit.circuit.library import UnitaryGate, get_standard_gate_name_mapping
from qiskit.quantum_info import random_unitary

values: list[float] = json.load(sys.stdin)
rng = np.random.default_rng(5)
TABLE = [gate for gate in get_standard_gate_name_mapping().values() if isinstance(gate, Gate)]


def random_circuit(angles: list) -> QuantumCircuit:
    """Every gate of the table once, then controlled, matrix and nested gates."""
    circuit = QuantumCircuit([Qubit()], QuantumRegister(1, "a"), QuantumRegister(2, "b"))

    def append(gate: Gate) -> None:
        circuit.append(gate, rng.permutation(4)[: gate.num_qubits].tolist())

    def angle():
        return angles[rng.integers(len(angles))] * rng.uniform(-2, 2)

    for index in rng.permutation(len(TABLE)):
        gate = TABLE[index]
        if gate.num_qubits > 0:
            append(gate.base_class(*[angle() for _ in gate.params]))
    inner = QuantumCircuit(2, name="my gate")
    inner.ry(rng.uniform(0, 3), 0)
    inner.cx(0, 1)
    append(inner.to_gate().control(2, ctrl_state=1, annotated=False))
    append(UnitaryGate(random_unitary(4, seed=rng)))
    return circuit


def unitary_cases() -> list[dict]:
    w, a, b = ParameterVector("θ", 11), Parameter("a"), Parameter("B")
    symbolic = [sum(w), a.sin() * 2**b, abs(a - w[10]) / b, (w[2] ** 2 + 1).log(), a.arctan() / 2]
    cases = []
    for _ in range(8):
        numeric = random_circuit([1.0, np.pi])
        cases += [(qasm3.dumps, numeric), (qasm3.dumps, random_circuit(symbolic))]
    for circuit in [cases[0][1], cases[2][1]]:
        flat = QuantumCircuit(4).compose(circuit)
        line = [[0, 1], [1, 2], [2, 3]]
        basis = ["ecr", "rz", "sx", "x"]
        routed = transpile(flat, basis_gates=basis, coupling_map=line, seed_transpiler=1)
        cases += [(qasm2.dumps, flat), (qasm3.dumps, routed)]
    return [{"text": dumps(each), "operator": operator_of(each, values)} for dumps, each in cases]


def dynamic_circuit(start: int) -> QuantumCircuit:
    """Only X gates, so that one shot tells the whole story."""
    c, out = ClassicalRegister(3, "c"), ClassicalRegister(8, "out")
    q, r = QuantumRegister(3, "q"), QuantumRegister(8, "r")
    circuit = QuantumCircuit(q, r, c, out)
    for i in range(3):
        if start >> i & 1:
            circuit.x(q[i])
    circuit.measure(q, c)
    v = circuit.add_var("v", expr.lift(5, types.Uint(3)))
    circuit.store(v, expr.bit_xor(v, c))
    with circuit.if_test(expr.logic_and(expr.less(c, v), expr.logic_not(c[1]))) as otherwise:
        circuit.x(r[0])
    with otherwise:
        circuit.x(r[1])
    with circuit.if_test(expr.equal(expr.bit_and(expr.bit_not(c), 6), 2)):
        circuit.x(r[2])
    with circuit.switch(c) as case:
        with case(1, 6):
            circuit.x(r[3])
        with case(case.DEFAULT):
            circuit.x(r[4])
    with circuit.for_loop(range(3)):
        circuit.x(r[5])
        with circuit.if_test((c[0], True)):
            circuit.continue_loop()
        circuit.x(r[6])
    with circuit.while_loop((c[2], True)):
        circuit.x(r[7])
        circuit.reset(q[2])
        circuit.measure(q[2], c[2])
    circuit.delay(10, q[0])
    circuit.measure(r, out)
    return circuit


def dynamic_case(c: int) -> dict:
    """The result follows from the same logic in Python, since Aer fails on these variables."""
    first = c < (5 ^ c) and not c & 2
    out = [first, not first, ~c & 6 == 2, c in (1, 6), c not in (1, 6), True, not c & 1, c & 4]
    bits = "".join("1" if bit else "0" for bit in reversed(out)) + f"{c & 3:03b}"
    return {"text": qasm3.dumps(dynamic_circuit(c)), "bits": bits}


def alias_case() -> dict:
    qubits, bits = [Qubit() for _ in range(3)], [Clbit() for _ in range(3)]
    low, high = QuantumRegister(bits=qubits[:2], name="low"), QuantumRegister(bits=qubits[1:])
    circuit = QuantumCircuit(qubits, bits, low, high, ClassicalRegister(bits=bits[1:], name="m"))
    with circuit.box(duration=10, unit="dt"):
        circuit.x([0, 1])
    circuit.measure(qubits, bits)
    return {"text": qasm3.dumps(circuit, allow_aliasing=True), "bits": "011"}


dynamic = [*map(dynamic_case, range(8)), alias_case()]
json.dump({"unitary": unitary_cases(), "dynamic": dynamic}, sys.stdout)
