"""For each type of channel, a job's noise and the values that Aer's density matrix gives."""

import json
import sys

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit import quantum_info as qi
from qiskit_aer import AerSimulator, noise

random = np.random.default_rng(8)


def matrix(data: np.ndarray) -> list:
    return np.stack([np.real(data), np.imag(data)], axis=-1).tolist()


def channels():
    """Each as Shotyard reads it, and as Aer applies it."""
    for size in (1, 2):
        yield {"type": "depolarizing", "p": 0.07}, noise.depolarizing_error(0.07, size)
        for form in (qi.Kraus, qi.Choi, qi.SuperOp, qi.Stinespring, qi.Chi, qi.PTM):
            drawn = qi.SuperOp(qi.random_quantum_channel(2**size, rank=3, seed=random))
            weak = 0.9 * qi.SuperOp(np.eye(4**size)) + 0.1 * drawn
            source = {"type": form.__name__.lower(), "data": matrix(np.array(form(weak).data))}
            yield source, noise.QuantumError(qi.Kraus(weak))
    chances = {"IX": 0.03, "ZY": 0.05, "II": 0.92}
    yield {"type": "pauli", "probabilities": chances}, noise.pauli_error(list(chances.items()))
    rates = {"IX": 0.03, "ZY": 0.05, "YI": 0.01}
    lindblad = noise.PauliLindbladError(list(rates), list(rates.values()))
    yield {"type": "pauli-lindblad", "rates": rates}, lindblad.to_quantum_error()
    yield {"type": "amplitude-damping", "gamma": 0.1}, noise.amplitude_damping_error(0.1)
    yield {"type": "phase-damping", "lambda": 0.1}, noise.phase_damping_error(0.1)
    for t2 in (30e-6, 80e-6):
        times = {"t1": 50e-6, "t2": t2, "time": 4e-6}
        error = noise.thermal_relaxation_error(*times.values(), 0.2)
        yield {"type": "thermal-relaxation", **times, "excitedPopulation": 0.2}, error


def case(source: dict, error: noise.QuantumError) -> dict:
    width = 4
    circuit = QuantumCircuit(width)
    for _ in range(5):
        for qubit in range(width):
            circuit.u(*random.uniform(0, 3, 3), qubit)
        circuit.cx(*random.choice(width, 2, replace=False).tolist())
    text = qasm3.dumps(circuit)
    on = "u" if error.num_qubits == 1 else "cx"
    model = noise.NoiseModel()
    model.add_all_qubit_quantum_error(error, [on])
    circuit.save_density_matrix()
    simulator = AerSimulator(method="density_matrix", noise_model=model)
    state = simulator.run(circuit).result().data()["density_matrix"]
    labels = ["".join(random.choice(list("IIXYZ"), width)) for _ in range(20)]
    return {
        "pub": {"circuit": text, "observables": labels},
        "noise": {"gates": [{"on": [on], "channel": source}]},
        "evs": [state.expectation_value(qi.Pauli(label)).real for label in labels],
    }


json.dump([case(source, error) for source, error in channels()], sys.stdout)
