"""What qiskit-addon-obp makes of some random problems, with the problems themselves."""

import json
import sys

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import PauliList, SparsePauliOp
from qiskit_addon_obp import backpropagate
from qiskit_addon_obp.utils.noise import PauliLindbladErrorInstruction
from qiskit_addon_obp.utils.simplify import OperatorBudget
from qiskit_addon_obp.utils.truncating import setup_budget
from qiskit_ibm_runtime.utils.noise_learner_result import PauliLindbladError

WIDTH = 5

# By default, the addon loses the parts of a gate that are below 1e-5.
SparsePauliOp.atol = SparsePauliOp.rtol = 1e-15


def random_slice(rng: np.random.Generator) -> QuantumCircuit:
    circuit = QuantumCircuit(WIDTH)
    a, b, c, d, e = (int(qubit) for qubit in rng.permutation(WIDTH))
    circuit.crx(rng.uniform(-0.7, 0.7), a, b)
    circuit.u(*rng.uniform(-0.4, 0.4, 3), c)
    if rng.random() < 0.5:
        circuit.cx(d, e)
    else:
        circuit.rzx(rng.uniform(-0.5, 0.5), d, e)
    return circuit


def case(seed: int, truncation: dict, budget: dict) -> dict:
    rng = np.random.default_rng(seed)
    slices = [random_slice(rng) for _ in range(9)]
    # The addon finds a reset's qubit by its place in the support, so each support is all qubits.
    observables = [{"XYZIZ": 0.8, "IIIZI": -0.5}, {"ZZIXY": 1.0, "IIYII": 0.3}]
    slices[5].reset(2)
    terms = [["XY", [0, 3], 0.02], ["Z", [1], 0.05], ["ZZ", [2, 4], 0.01]]
    generators = SparsePauliOp.from_sparse_list([tuple(term) for term in terms], WIDTH)
    error = PauliLindbladError(PauliList(generators.paulis), generators.coeffs.real)
    noisy = [one.copy() for one in slices]
    noisy[7].append(PauliLindbladErrorInstruction(error), range(WIDTH))

    errors = setup_budget(
        max_error_per_slice=truncation.get("maxErrorPerSlice"),
        max_error_total=truncation.get("maxErrorTotal"),
        p_norm=truncation.get("pNorm", 1),
    )
    # How finely it searches for the threshold.
    errors.tol = 1e-14
    found, _, metadata = backpropagate(
        [SparsePauliOp.from_list(one.items()) for one in observables],
        noisy,
        truncation_error_budget=errors,
        operator_budget=OperatorBudget(budget.get("maxPaulis"), atol=1e-14, rtol=0),
    )
    absorbed = metadata.backpropagation_history[: metadata.num_backpropagated_slices]
    return {
        "job": {
            "program": "obp",
            "noise": {"layers": [{"layers": [7], "terms": terms}]},
            "input": {
                "slices": [qasm3.dumps(one) for one in slices],
                "observables": observables,
                "truncation": truncation,
                "budget": budget,
            },
        },
        "observables": [{label: c.real for label, c in one.to_list()} for one in found],
        "slices": [{"terms": one.num_paulis, "errors": one.slice_errors} for one in absorbed],
    }


json.dump([case(*given) for given in json.load(sys.stdin)], sys.stdout)
