"""Operator backpropagation through a Heisenberg chain, against qiskit-addon-obp."""

import math
import sys
from typing import Any

from contest import Contest
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp
from qiskit_addon_obp import backpropagate
from qiskit_addon_obp.utils.simplify import OperatorBudget
from qiskit_addon_obp.utils.truncating import setup_budget

WIDTH = 50
STEPS = 3
ERROR_PER_SLICE = 1.5e-3
#: Both sides drop what rounding leaves, and nothing else, outside the budget.
ROUNDING = 1e-15

Layer = list[dict[str, Any]]
Terms = dict[str, float]


def layers() -> list[Layer]:
    """The model of the addon's guide: a slice for each kind of rotation."""
    step = [
        [
            {"gate": gate, "qubits": [i, i + 1], "params": [math.pi / share]}
            for i in range(first, WIDTH - 1, 2)
        ]
        for first in (1, 0)
        for gate, share in (("rxx", 40), ("ryy", 20), ("rzz", 10))
    ] + [
        [{"gate": gate, "qubits": [i], "params": [math.pi / share]} for i in range(WIDTH)]
        for gate, share in (("rx", 15), ("ry", 30), ("rz", 45))
    ]
    return step * STEPS


def circuit_of(layer: Layer) -> QuantumCircuit:
    circuit = QuantumCircuit(WIDTH)
    for call in layer:
        getattr(circuit, call["gate"])(*call["params"], *call["qubits"])
    return circuit


def heisenberg() -> Contest:
    label = "I" * (WIDTH // 2 - 1) + "Z" + "I" * (WIDTH // 2)
    slices = [circuit_of(layer) for layer in layers()]
    answers: list[Terms] = []

    def run() -> SparsePauliOp:
        errors = setup_budget(max_error_per_slice=ERROR_PER_SLICE)
        # Its search for the threshold is otherwise too coarse for terms of this size.
        errors.tol = 1e-14
        found, _, _ = backpropagate(
            SparsePauliOp(label),
            slices,
            truncation_error_budget=errors,
            operator_budget=OperatorBudget(atol=ROUNDING, rtol=0),
        )
        return found

    def judge(answer: SparsePauliOp | Terms) -> None:
        """Every answer must be the first one, in the 1-norm, to a tenth of one slice's budget."""
        if isinstance(answer, SparsePauliOp):
            answer = {key: value.real for key, value in answer.to_list()}
        if not answers:
            answers.append(answer)
        first = answers[0]
        distance = sum(abs(first.get(key, 0) - answer.get(key, 0)) for key in first | answer)
        if distance > ERROR_PER_SLICE / 10 or len(answer) <= 100_000:
            raise ValueError(f"{len(answer)} terms differ from {len(first)} by {distance}.")
        print(f"{len(answer)} terms, {distance:.1e} from the first answer", file=sys.stderr)

    job = {
        "program": "obp",
        "input": {
            "slices": [{"numQubits": WIDTH, "operations": layer} for layer in layers()],
            "observables": [label],
            "truncation": {"maxErrorPerSlice": ERROR_PER_SLICE, "minCoefficient": ROUNDING},
        },
    }
    return Contest(job, {"obp": {"no operator budget": run}}, judge)
