"""A benchmark: Shotyard's job, the peers' ways of doing the same, and a judge of answers."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

CORES = len(os.sched_getaffinity(0))

Counts = dict[str, int]


@dataclass
class Contest:
    job: dict[str, Any]
    #: Peer, then setting, to a run. Its answer has the form of one PUB's counts or values.
    peers: dict[str, dict[str, Callable[[], Any]]]
    #: Raises unless an answer is right.
    judge: Callable[[Any], None]
    #: For a peer that is too slow to repeat: what its one time is multiplied by.
    once: dict[str, float] = field(default_factory=dict)
    #: With "npz", the judge gets the path of Shotyard's file.
    format: str = "json"
    #: Takes the path of a file of Shotyard's that the peers work on.
    receive: Callable[[str], None] | None = None


@dataclass
class Scaled:
    """The answer of a peer that did a part of the work, and the time that all of it would take."""

    answer: Any
    seconds: float


def run_aer(circuit: QuantumCircuit, shots: int, **options: Any) -> Counts:
    simulator = AerSimulator(max_parallel_threads=CORES, **options)
    return simulator.run(circuit, shots=shots).result().get_counts()


def exact_probabilities(circuit: QuantumCircuit, **options: Any) -> np.ndarray:
    saved = circuit.copy()
    saved.save_probabilities()
    return AerSimulator(**options).run(saved, shots=1).result().data()["probabilities"]


def likelihood_judge(exact: np.ndarray, shots: int) -> Callable[[Counts], None]:
    """The shots' mean log-probability must lie within five standard errors of its exact value."""
    logs = np.log(np.maximum(exact, 1e-300))
    mean = exact @ logs
    error = np.sqrt((exact @ logs**2 - mean**2) / shots)

    def judge(counts: Counts) -> None:
        seen = sum(count * logs[int(bits, 2)] for bits, count in counts.items()) / shots
        if sum(counts.values()) != shots or abs(seen - mean) > 5 * error:
            raise ValueError(f"The mean log-probability is {seen}, not {mean} +- {error}.")

    return judge
