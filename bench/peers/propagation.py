"""The benchmarks of Pauli propagation. Answers the driver with a line of JSON for each of its own.

This runs in the environment of propagation-requirements.txt, since propaq needs an older Qiskit
than the other peers.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pauli_prop
import workloads
from monoprop import PauliPropagator as Monoprop
from monoprop.qiskit_conversion import from_qiskit_circuit, from_qiskit_operator
from propaq import CoefficientTruncator
from propaq.circuits import PauliCircuit
from propaq.datatypes import PauliString, PauliTermSum
from propaq.propagators import PauliPropagator as Propaq
from qiskit import QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Pauli, SparsePauliOp
from qiskit.transpiler import CouplingMap

#: Gives the value, and the number of terms at the end.
Run = Callable[[], tuple[float, int]]


@dataclass
class Work:
    circuit: QuantumCircuit
    #: The observable is Z on this qubit.
    qubit: int
    cutoff: float

    def observable(self) -> SparsePauliOp:
        return SparsePauliOp.from_sparse_list([("Z", [self.qubit], 1)], self.circuit.num_qubits)

    def rotations(self) -> pauli_prop.RotationGates:
        """The circuit with its Clifford gates moved to the start, where they leave |0> alone.

        The peers would take each RZZ(-pi/2) for a rotation that splits terms. This spares them all
        those gates, and is not timed.
        """
        named = self.circuit.copy_empty_like()
        for step in self.circuit.data:
            if step.name == "rzz" and step.params[0] == -np.pi / 2:
                named.sdg(step.qubits)
                named.cz(*step.qubits)
            else:
                named.append(step)
        return pauli_prop.circuit_to_rotation_gates(pauli_prop.evolve_through_cliffords(named)[1])

    def generators(self) -> list[tuple[Pauli, list[int], float]]:
        """Each of the rotations, as a Pauli on some qubits and an angle."""
        rotations = self.rotations()
        found = []
        for bits, qubits, angle in zip(
            rotations.gates, rotations.qargs, rotations.thetas, strict=True
        ):
            x, z = np.split(np.asarray(bits), 2)
            found.append((Pauli((z[qubits], x[qubits])), list(qubits), angle))
        return found


def heavy_hex() -> list[tuple[int, int]]:
    """The lattice of examples/kicked-ising.yaml."""
    origins = [0, 18, 37, 56, 75, 94, 112]
    edges = []
    for row, origin in enumerate(origins):
        columns = range(1 if row == 6 else 0, 13 if row == 0 else 14)
        edges += [(origin + column, origin + column + 1) for column in columns]
        for i in range(4 if row < 6 else 0):
            column, bridge = 4 * i + 2 * (row % 2), 19 * row + 14 + i
            edges += [(origin + column, bridge), (bridge, origins[row + 1] + column)]
    return edges


def kicked_ising(steps: int = 20, cutoff: float = 1e-5) -> Work:
    circuit = QuantumCircuit(127)
    for _ in range(steps):
        circuit.rx(np.pi / 8, range(127))
        for edge in heavy_hex():
            circuit.rzz(-np.pi / 2, *edge)
    return Work(circuit, 62, cutoff)


def tilted_ising(steps: int = 11, cutoff: float = 1e-6) -> Work:
    """Steps of 0.05 under the sum of ZZ on neighbours, 1.4 X and 0.9045 Z."""
    circuit = QuantumCircuit(36)
    for _ in range(steps):
        circuit.rx(0.14, range(36))
        circuit.rz(0.09045, range(36))
        for edge in sorted(CouplingMap.from_grid(6, 6, bidirectional=False).get_edges()):
            circuit.rzz(0.1, *edge)
    return Work(circuit, 21, cutoff)


def with_pauli_prop(work: Work, max_terms: int) -> Run:
    rotations = work.rotations()

    def run() -> tuple[float, int]:
        terms, _ = pauli_prop.propagate_through_rotation_gates(
            work.observable(), rotations, max_terms, work.cutoff, "h"
        )
        return terms.coeffs[~terms.paulis.x.any(axis=1)].sum().real, len(terms)

    return run


def with_monoprop(work: Work, threads: int) -> Run:
    rotated = work.circuit.copy_empty_like()
    for pauli, qubits, angle in work.generators():
        rotated.append(PauliEvolutionGate(pauli, angle / 2), qubits)
    circuit = from_qiskit_circuit(rotated, [])
    observable = from_qiskit_operator(work.observable())

    def run() -> tuple[float, int]:
        os.environ["monoprop_PARTITIONS"] = str(threads)
        propagator = Monoprop(
            observable, [], cutoff=work.circuit.num_qubits, lower_atol=work.cutoff
        )
        propagator.propagate(circuit)
        return propagator.expectation_value(), propagator.size()

    return run


def with_propaq(work: Work, threads: int) -> Run:
    def string(pauli: Pauli, qubits: list[int]) -> PauliString:
        x, z = (sum(1 << int(qubit) for qubit in np.array(qubits)[on]) for on in (pauli.x, pauli.z))
        return PauliString(x, z, work.circuit.num_qubits)

    gates = work.generators()
    circuit = PauliCircuit.from_generators_and_angles(
        [string(pauli, qubits) for pauli, qubits, _ in gates], [angle for *_, angle in gates]
    )
    observable = PauliTermSum.from_sparse_pauli_op(work.observable())

    def run() -> tuple[float, int]:
        propagator = Propaq(truncation=CoefficientTruncator(work.cutoff), n_threads=threads)
        result = propagator.expectation_value(observable, circuit, initial_state=0)
        return result.expectation_value, result.n_terms[-1]

    return run


#: The short ones lose nothing that matters to truncation, so all must give the same value.
WORKS: dict[str, Callable[[], Work]] = {
    "kicked-ising": kicked_ising,
    "tilted-ising": tilted_ising,
    "short kicked-ising": lambda: kicked_ising(4, 1e-14),
    "short tilted-ising": lambda: tilted_ising(2, 1e-14),
}
PEERS = {"pauli-prop": with_pauli_prop, "monoprop": with_monoprop, "propaq": with_propaq}


def job_of(work: Work) -> dict[str, Any]:
    pub = {
        "circuit": workloads.to_json(work.circuit),
        "observables": {"terms": [["Z", [work.qubit], 1]]},
    }
    return {
        "program": "estimator",
        "backend": "pauli-propagation",
        "backendOptions": {"minCoefficient": work.cutoff},
        "input": {"pubs": [pub]},
    }


def main() -> None:
    cores = os.sched_getaffinity(0)
    for line in sys.stdin:
        request = json.loads(line)
        work = WORKS[request["work"]]()
        if "peer" not in request:
            print(json.dumps(job_of(work)), flush=True)
            continue
        # A peer may leave this thread pinned to one core.
        os.sched_setaffinity(0, cores)
        run = PEERS[request["peer"]](work, request["setting"])
        start = time.perf_counter()
        value, terms = run()
        seconds = time.perf_counter() - start
        print(json.dumps({"seconds": seconds, "value": value, "terms": terms}), flush=True)


if __name__ == "__main__":
    main()
