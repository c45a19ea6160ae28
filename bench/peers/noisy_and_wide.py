"""The benchmarks of the density-matrix, trajectory, stabilizer and MPS engines."""

from functools import partial
from typing import Any

import numpy as np
import stim
import workloads
from contest import Contest, Counts, exact_probabilities, likelihood_judge, run_aer
from qiskit import QuantumCircuit, qasm2
from qiskit_aer.noise import NoiseModel, depolarizing_error

ERROR = 0.001
ONE_QUBIT = ["u", "h", "s", "sdg", "sx", "sxdg"]


def aer_noise() -> NoiseModel:
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(ERROR, 1), ONE_QUBIT)
    model.add_all_qubit_quantum_error(depolarizing_error(ERROR, 2), ["cx"])
    return model


def noisy_job(measured: QuantumCircuit, shots: int, backend: str) -> dict[str, Any]:
    names = [name for name in measured.count_ops() if name not in ("measure", "barrier")]
    return {
        "program": "sampler",
        "backend": backend,
        "noise": {"gates": [{"on": names, "channel": {"type": "depolarizing", "p": ERROR}}]},
        "input": {"pubs": [{"circuit": qasm2.dumps(measured)}], "shots": shots},
    }


def to_bits(counts: Counts) -> np.ndarray:
    """A row for each shot, with qubit 0 first."""
    outcomes = np.array([[bit == "1" for bit in reversed(bits)] for bits in counts])
    return outcomes.repeat(list(counts.values()), axis=0)


def check_same_means(ours: np.ndarray, theirs: np.ndarray) -> None:
    """Each column's means must lie within 5.5 standard errors of one another."""
    variance = max(ours, theirs, key=len).var(axis=0)
    error = np.sqrt(variance * (1 / len(ours) + 1 / len(theirs)))
    score: float = np.max(np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) / error)
    if not score < 5.5:
        raise ValueError(f"Two samples differ by {score} standard errors.")


def density_matrix() -> Contest:
    shots = 10_000
    circuit = workloads.brickwork(12, 20)
    measured = circuit.measure_all(inplace=False)
    options = {"method": "density_matrix", "noise_model": aer_noise()}
    aer = partial(run_aer, measured, shots, **options)
    return Contest(
        noisy_job(measured, shots, "density-matrix"),
        {"aer": {"fusion 2": partial(aer, fusion_max_qubit=2)}},
        likelihood_judge(exact_probabilities(circuit, **options), shots),
        once={"aer": 1},
    )


def trajectories() -> Contest:
    shots, aer_shots = 4000, 100
    circuit = workloads.brickwork(18, 20)
    measured = circuit.measure_all(inplace=False)
    ideal = np.log(exact_probabilities(circuit, method="statevector"))
    samples: list[np.ndarray] = []

    def judge(counts: Counts) -> None:
        """By how likely the shots would be without noise, against each earlier answer."""
        sample = ideal[[int(bits, 2) for bits in counts]].repeat(list(counts.values()))
        for earlier in samples:
            check_same_means(sample, earlier)
        samples.append(sample)

    aer = partial(run_aer, measured, aer_shots, method="statevector", noise_model=aer_noise())
    settings = {
        "parallel shots": partial(aer, max_parallel_shots=0, statevector_parallel_threshold=20),
        "shot branching": partial(aer, shot_branching_enable=True),
    }
    job = noisy_job(measured, shots, "statevector")
    return Contest(job, {"aer": dict(settings)}, judge, once={"aer": shots / aer_shots})


def to_stim(layers: list[list[tuple[str, list[int]]]], width: int) -> str:
    names = {"h": "H", "s": "S", "sdg": "S_DAG", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG", "cx": "CX"}
    lines = []
    for layer in layers:
        for name in sorted({name for name, _ in layer}):
            targets = [qubit for gate, qubits in layer if gate == name for qubit in qubits]
            # Stim's argument is the chance of an error, and ours that of the mixed state.
            noise = f"2({ERROR * 15 / 16})" if name == "cx" else f"1({ERROR * 3 / 4})"
            on = " ".join(map(str, targets))
            lines += [f"{names[name]} {on}", f"DEPOLARIZE{noise} {on}"]
    return "\n".join([*lines, "M " + " ".join(map(str, range(width)))])


def clifford() -> Contest:
    width, shots, aer_shots = 1000, 100_000, 10
    layers = workloads.mirrored_clifford(width, 100)
    measured = QuantumCircuit(width)
    for name, qubits in (gate for layer in layers for gate in layer):
        getattr(measured, name)(*qubits)
    measured.measure_all()
    text = to_stim(layers, width)

    def run_stim(batch: int) -> np.ndarray:
        sampler = stim.Circuit(text).compile_sampler()
        sizes = [min(batch, shots - first) for first in range(0, shots, batch)]
        return np.concatenate([sampler.sample(size, bit_packed=True) for size in sizes])

    def bits_of(answer: Any) -> np.ndarray:
        if isinstance(answer, dict):
            return to_bits(answer)
        packed = np.load(answer)["pub0_meas"][:, ::-1] if isinstance(answer, str) else answer
        return np.unpackbits(packed, axis=1, bitorder="little")

    reference = bits_of(run_stim(shots))

    def judge(answer: Any) -> None:
        """By the share of ones over all qubits and, given enough shots, on each."""
        bits = bits_of(answer)
        check_same_means(bits.mean(axis=1), reference.mean(axis=1))
        if len(bits) == shots:
            check_same_means(bits, reference)

    aer = partial(run_aer, measured, aer_shots, method="stabilizer", noise_model=aer_noise())
    peers: Any = {
        "stim": {f"batches of {n}": partial(run_stim, n) for n in (1024, 4096, shots)},
        "aer": {"stabilizer": aer},
    }
    job = noisy_job(measured, shots, "stabilizer")
    return Contest(job, peers, judge, once={"aer": shots / aer_shots}, format="npz")


def exact_bond_values(circuit: QuantumCircuit) -> np.ndarray:
    """Each <Z_i Z_i+1> after RX and RZZ on a chain, which turn pairs of Majorana modes."""
    modes = 2 * circuit.num_qubits
    covariance = np.diag(np.arange(modes - 1) % 2.0, 1)
    covariance -= covariance.T
    for step in circuit.data:
        first = 2 * circuit.find_bit(step.qubits[0]).index + (step.name == "rzz")
        cos, sin = np.cos(step.params[0]), np.sin(step.params[0])
        turn = np.array([[cos, -sin], [sin, cos]])
        pair = slice(first, first + 2)
        covariance[pair] = turn @ covariance[pair]
        covariance[:, pair] = covariance[:, pair] @ turn.T
    return np.diag(covariance, 1)[1::2]


def mps() -> Contest:
    shots, bond = 1000, 64
    circuit = workloads.ising(100)
    measured = circuit.measure_all(inplace=False)
    exact = exact_bond_values(circuit)

    def judge(counts: Counts) -> None:
        bits = to_bits(counts)
        values = 1 - 2.0 * (bits[:, 1:] ^ bits[:, :-1]) - exact
        values = np.column_stack([values, values.mean(axis=1)])
        score = np.max(np.abs(values.mean(axis=0)) / values.std(axis=0)) * np.sqrt(shots)
        if not score < 5:
            raise ValueError(f"A ZZ value is {score} standard errors from the exact one.")

    options = {"method": "matrix_product_state", "matrix_product_state_max_bond_dimension": bond}
    aer = partial(run_aer, measured, shots, **options)
    job = {
        "program": "sampler",
        "backend": "mps",
        "backendOptions": {"maxBondDimension": bond},
        "input": {"pubs": [{"circuit": qasm2.dumps(measured)}], "shots": shots},
    }
    settings: Any = {"own SVD": aer, "LAPACK": partial(aer, mps_lapack=True)}
    return Contest(job, {"aer": settings}, judge, once={"aer": 1})
