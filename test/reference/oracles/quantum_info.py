"""Random objects of qiskit.quantum_info and qiskit_aer.noise, and what Qiskit makes of them."""

import json
import sys

import numpy as np
from qiskit import QuantumCircuit
from qiskit import quantum_info as qi
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit_aer import noise

request = json.load(sys.stdin)
rng = np.random.default_rng(request["seed"])
QUBITS: list[int] = request["qubits"]
WIDTHS_AND_RANKS = [(1, 1), (1, 4), (2, 3), (2, 16), (3, 5)]
FORMS = {
    "choi": qi.Choi,
    "superop": qi.SuperOp,
    "stinespring": qi.Stinespring,
    "chi": qi.Chi,
    "ptm": qi.PTM,
}


def encode(value):
    """Arrays become lists, with [re, im] for a complex entry."""
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return value.data


def random_operator(width: int) -> qi.Operator:
    shape = (2**width, 2**width)
    return qi.Operator(rng.normal(size=shape) + 1j * rng.normal(size=shape))


def random_channel(width: int, rank: int) -> qi.SuperOp:
    return qi.SuperOp(qi.random_quantum_channel(2**width, rank=rank, seed=rng))


def random_pauli(width: int) -> qi.Pauli:
    return qi.random_pauli(width, group_phase=True, seed=rng)


def random_sum(width: int) -> qi.SparsePauliOp:
    coefficients = rng.normal(size=6) + 1j * rng.normal(size=6)
    return qi.SparsePauliOp([random_pauli(width) for _ in range(6)], coefficients)


def algebra(a, b, show) -> dict:
    """b is narrower than a."""
    results = {"a": a, "b": b, "compose": a.compose(b, QUBITS)}
    results |= {"tensor": a.tensor(b), "adjoint": a.adjoint()}
    return {name: show(result) for name, result in results.items()}


def operators() -> dict:
    a, b = random_operator(3), random_operator(2)
    return algebra(a, b, encode) | {
        "dot": a.dot(b, QUBITS),
        "terms": qi.SparsePauliOp.from_operator(a).to_list(),
    }


def paulis() -> dict:
    a, b = random_pauli(70), random_pauli(2)
    other = random_pauli(70)
    return algebra(a, b, qi.Pauli.to_label) | {
        "other": other.to_label(),
        "dot": a.dot(other).to_label(),
        "commutes": a.commutes(other),
        "matrix": b.to_matrix(),
    }


def sums() -> dict:
    a, b, other = random_sum(3), random_sum(2), random_sum(3)
    return algebra(a, b, lambda op: op.simplify().to_list()) | {
        "other": other.to_list(),
        "commutator": qi.commutator(a, other).simplify().to_list(),
        "matrix": a.to_matrix(),
    }


def tableau(clifford: qi.Clifford) -> list:
    return list(zip(clifford.to_labels(mode="D"), clifford.to_labels(mode="S"), strict=True))


def cliffords() -> dict:
    a, b = qi.random_clifford(4, seed=rng), qi.random_clifford(2, seed=rng)
    pauli = random_pauli(5)
    circuit = QuantumCircuit(3)
    calls = []
    for name in rng.permutation(request["cliffordGates"]):
        gate = get_standard_gate_name_mapping()[name]
        qubits = rng.permutation(3)[: gate.num_qubits].tolist()
        circuit.append(gate, qubits)
        calls.append({"gate": name, "qubits": qubits})
    return algebra(a, b, tableau) | {
        "matrix": a.to_matrix(),
        "pauli": pauli.to_label(),
        "evolved": pauli.evolve(b, QUBITS, frame="s").to_label(),
        "calls": calls,
        "ofCalls": tableau(qi.Clifford(circuit)),
    }


def stabilizer_states() -> dict:
    labels = qi.random_clifford(4, seed=rng).to_labels(mode="S")
    state = qi.StabilizerState.from_stabilizer_list(labels)
    return {
        "labels": labels,
        "probabilities": state.probabilities_dict(),
        "marginal": state.probabilities_dict(QUBITS),
        "values": {
            pauli.to_label(): complex(state.expectation_value(pauli)).real
            for pauli in qi.pauli_basis(4)
        },
    }


def state_values(state) -> dict:
    operator, pauli_sum = random_operator(2), random_sum(2)
    channel = random_channel(2, 3)
    return {
        "state": state.data.reshape(16, -1),
        "operator": operator,
        "sum": pauli_sum.to_list(),
        "channel": channel,
        "evolved": state.evolve(operator, QUBITS).data.reshape(16, -1),
        "noisy": qi.DensityMatrix(state).evolve(channel, QUBITS),
        "operatorValue": complex(state.expectation_value(operator, QUBITS)),
        "sumValue": complex(state.expectation_value(pauli_sum, QUBITS)),
        "probabilities": state.probabilities(QUBITS),
        "traced": qi.partial_trace(state, QUBITS),
        "purity": qi.partial_trace(state, QUBITS).purity().real,
    }


def forms(channel: qi.SuperOp) -> dict:
    kraus = {"kraus": qi.Kraus(channel).data}
    return kraus | {name: form(channel) for name, form in FORMS.items()}


def channels() -> dict:
    a, b, c = random_channel(3, 2), random_channel(2, 3), random_channel(1, 2)
    results = {"compose": a.compose(b, QUBITS), "tensor": b.tensor(c)}
    return {"a": a, "b": b, "c": c, "adjoint": a.adjoint()} | results


def checks() -> list:
    a, b = random_channel(2, 2), random_channel(2, 3)
    maps = [a, a.adjoint(), 1.2 * a - 0.2 * b, a - b, 1j * a]
    return [{"superop": m, "cp": m.is_cp(), "tp": m.is_tp()} for m in maps]


def aer_error(source: dict, width: int):
    excited = source.get("excitedPopulation", 0)
    match source["type"]:
        case "depolarizing":
            return noise.depolarizing_error(source["p"], width)
        case "pauli":
            listed = source["probabilities"]
            rest = {"I" * width: 1 - sum(listed.values())}
            return noise.pauli_error(list((rest | listed).items()))
        case "pauli-lindblad":
            rates = source["rates"]
            return noise.PauliLindbladError(list(rates), list(rates.values()))
        case "amplitude-damping":
            return noise.amplitude_damping_error(source["gamma"], excited)
        case "phase-damping":
            return noise.phase_damping_error(source["lambda"])
        case "thermal-relaxation":
            times = source["t1"], source["t2"], source["time"]
            return noise.thermal_relaxation_error(*times, excited)


def several(make, count: int = 8) -> list:
    return [make() for _ in range(count)]


answers = {
    "operators": several(operators, 2),
    "paulis": several(paulis, 20),
    "sums": several(sums),
    "cliffords": several(cliffords),
    "stabilizerStates": several(stabilizer_states),
    "vector": state_values(qi.random_statevector(16, seed=rng)),
    "density": state_values(qi.random_density_matrix(16, seed=rng)),
    "forms": [forms(random_channel(*shape)) for shape in WIDTHS_AND_RANKS],
    "channels": channels(),
    "checks": checks(),
    "errors": [
        forms(qi.SuperOp(aer_error(source, width).to_quantumchannel()))
        for source, width in request["errors"]
    ],
}
json.dump(answers, sys.stdout, default=encode)
