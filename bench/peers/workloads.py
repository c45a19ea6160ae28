"""The benchmarks' circuits, in Qiskit's form and in Shotyard's JSON form."""

from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterExpression, ParameterVector
from qiskit.quantum_info import SparsePauliOp, random_unitary


def quantum_volume(width: int) -> QuantumCircuit:
    random = np.random.default_rng(1)
    circuit = QuantumCircuit(width)
    for _ in range(width):
        for pair in random.permutation(width).reshape(-1, 2):
            circuit.unitary(random_unitary(4, seed=random), pair.tolist())
    return circuit


def qft(width: int) -> QuantumCircuit:
    """On an entangled state, since a product state lets a simulator skip most of the work."""
    random = np.random.default_rng(2)
    circuit = QuantumCircuit(width)
    for qubit in range(width):
        circuit.ry(random.uniform(0.2, 3), qubit)
    for qubit in range(width - 1):
        circuit.cx(qubit, qubit + 1)
    for target in reversed(range(width)):
        circuit.h(target)
        for control in reversed(range(target)):
            circuit.cp(np.pi / 2 ** (target - control), control, target)
    for qubit in range(width // 2):
        circuit.swap(qubit, width - 1 - qubit)
    return circuit


def ising(width: int, steps: int = 20) -> QuantumCircuit:
    """Trotter steps of an open chain with random couplings and transverse fields."""
    random = np.random.default_rng(3)
    couplings, fields = random.uniform(0.2, 0.6, (2, width))
    circuit = QuantumCircuit(width)
    for _ in range(steps):
        for qubit in range(width):
            circuit.rx(fields[qubit], qubit)
        for qubit in [*range(0, width - 1, 2), *range(1, width - 1, 2)]:
            circuit.rzz(couplings[qubit], qubit, qubit + 1)
    return circuit


def brickwork(width: int, depth: int) -> QuantumCircuit:
    """Each layer has a random gate on every qubit, then CX on every other pair of neighbours."""
    random = np.random.default_rng(5)
    circuit = QuantumCircuit(width)
    for layer in range(depth):
        for qubit in range(width):
            circuit.u(*random.uniform(0, 2 * np.pi, 3), qubit)
        for qubit in range(layer % 2, width - 1, 2):
            circuit.cx(qubit, qubit + 1)
    return circuit


def mirrored_clifford(width: int, depth: int) -> list[list[tuple[str, list[int]]]]:
    """Random Clifford brickwork, then its inverse, so that the noise shows in every qubit's mean.

    A unit of depth is two lists of gates: one on every qubit, and the CX.
    """
    random = np.random.default_rng(6)
    inverses = {"h": "h", "s": "sdg", "sdg": "s", "sx": "sxdg", "sxdg": "sx"}
    forward = []
    for layer in range(depth // 2):
        names = random.choice(list(inverses), width).tolist()
        forward.append([(name, [qubit]) for qubit, name in enumerate(names)])
        forward.append([("cx", [qubit, qubit + 1]) for qubit in range(layer % 2, width - 1, 2)])
    backward = [[(inverses.get(name, name), on) for name, on in gates] for gates in forward[::-1]]
    return forward + backward


def sweep() -> tuple[QuantumCircuit, SparsePauliOp, np.ndarray]:
    """Four layers of RY and RZ with CX chains between them, and Pauli strings of any weight."""
    width, layers, terms, points = 12, 4, 100, 1000
    random = np.random.default_rng(4)
    angles = iter(ParameterVector("t", 2 * width * layers))
    circuit = QuantumCircuit(width)
    for layer in range(layers):
        for qubit in range(width - 1 if layer else 0):
            circuit.cx(qubit, qubit + 1)
        for qubit in range(width):
            circuit.ry(next(angles), qubit)
            circuit.rz(next(angles), qubit)
    labels = ["".join(random.choice(list("IXYZ"), width)) for _ in range(terms)]
    observable = SparsePauliOp(labels, random.normal(size=terms))
    return circuit, observable, random.uniform(0, 2 * np.pi, (points, circuit.num_parameters))


def local_paulis(width: int, count: int = 1000) -> list[tuple[str, list[int]]]:
    """Different Pauli strings on any qubits, each of a weight that is drawn from 1 to 4."""
    random = np.random.default_rng(7)
    found: dict[tuple[str, tuple[int, ...]], None] = {}
    while len(found) < count:
        qubits = sorted(random.choice(width, random.integers(1, 5), replace=False).tolist())
        found["".join(random.choice(list("XYZ"), len(qubits))), tuple(qubits)] = None
    return [(letters, list(qubits)) for letters, qubits in found]


def to_json(circuit: QuantumCircuit) -> dict[str, Any]:
    def angle(value: Any) -> float | str:
        return f"t{value.index:03}" if isinstance(value, ParameterExpression) else float(value)

    operations = []
    for step in circuit.data:
        operation = {"gate": step.name, "qubits": [circuit.find_bit(q).index for q in step.qubits]}
        params = step.operation.params
        if step.name == "unitary":
            operation["matrix"] = [[[z.real, z.imag] for z in row] for row in params[0]]
        elif params:
            operation["params"] = [angle(value) for value in params]
        operations.append(operation)
    return {"numQubits": circuit.num_qubits, "operations": operations}
