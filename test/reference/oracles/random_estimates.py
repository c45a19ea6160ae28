"""Random circuits that each use all of Qiskit's standard gates, with exact estimates on them."""

import json
import sys

import numpy as np
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import C3XGate, C4XGate, get_standard_gate_name_mapping
from qiskit.primitives import StatevectorEstimator

GATES = {
    name: gate for name, gate in get_standard_gate_name_mapping().items() if isinstance(gate, Gate)
} | {"c3x": C3XGate(), "c4x": C4XGate()}


def case(width: int) -> dict:
    random = np.random.default_rng(width)
    symbols = [Parameter("b"), Parameter("a")]
    circuit = QuantumCircuit(width)
    operations = []
    for name in ["u"] * 3 * width + random.permutation(2 * list(GATES)).tolist():
        gate = GATES[name]
        qubits = random.choice(width, gate.num_qubits, replace=False).tolist()
        angles = random.uniform(-4, 4, len(gate.params)).tolist()
        written = list(angles)
        if angles and random.random() < 0.4:
            symbol = symbols[random.integers(2)]
            written[-1] = f"{angles[-1]} * {symbol.name} + 1"
            angles[-1] = angles[-1] * symbol + 1
        circuit.append(gate.base_class(*angles), qubits)
        operations.append({"gate": name, "qubits": qubits, "params": written})

    def label() -> str:
        return "".join(random.choice(list("IXYZ"), width))

    observables = [[{label(): random.normal() for _ in range(8)}] for _ in range(4)]
    values = random.uniform(-2, 2, (3, 2))
    evs = StatevectorEstimator().run([(circuit, observables, values)]).result()[0].data.evs
    # OpenQASM 2 has no gate on no qubits, and a global phase changes no estimate.
    bound = circuit.assign_parameters(values[0])
    bound.data = [step for step in bound.data if step.qubits]
    return {
        "json": {"numQubits": width, "operations": operations},
        "qasm3": qasm3.dumps(circuit),
        "qasm2AtFirstRow": qasm2.dumps(bound),
        "observables": observables,
        "parameters": values.tolist(),
        "evs": evs.tolist(),
    }


json.dump([case(width) for width in json.load(sys.stdin)], sys.stdout)
