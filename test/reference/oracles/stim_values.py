"""Stim's exact stabilizer expectations, and a noisy surface code with its detection rates."""

import json
import sys

import numpy as np
import stim

GATES = {
    "h": "H",
    "s": "S",
    "sdg": "S_DAG",
    "sx": "SQRT_X",
    "sxdg": "SQRT_X_DAG",
    "x": "X",
    "y": "Y",
    "z": "Z",
    "cx": "CX",
    "cy": "CY",
    "cz": "CZ",
    "swap": "SWAP",
    "iswap": "ISWAP",
}


def expectations(case: dict) -> list[dict]:
    """Products of the state's stabilizers, and the same with one letter changed."""
    width = case["numQubits"]
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(width)
    for name, qubits in case["gates"]:
        simulator.do(stim.CircuitInstruction(GATES[name], qubits))
    generators = simulator.canonical_stabilizers()
    answers = []
    for i in range(40):
        pauli = generators[i] * generators[(7 * i + 3) % width] * generators[-1 - i]
        pauli.sign = 1
        if i % 4 == 0:
            pauli[i] = (pauli[i] + 1) % 4
        qubits = pauli.pauli_indices()
        answers.append(
            {
                "letters": "".join("IXYZ"[pauli[qubit]] for qubit in qubits),
                "qubits": qubits,
                "value": simulator.peek_observable_expectation(pauli),
            }
        )
    return answers


def surface_code(shots: int) -> dict:
    """Each detector lists its measurements. The last is the logical observable."""
    circuit = stim.Circuit.generated(
        "surface_code:rotated_memory_x",
        distance=5,
        rounds=5,
        after_clifford_depolarization=0.004,
        before_round_data_depolarization=0.01,
        before_measure_flip_probability=0.007,
        after_reset_flip_probability=0.002,
    ).flattened()
    instructions, detectors, measured = [], [], 0
    for instruction in circuit:
        targets = [target.value for target in instruction.targets_copy()]
        if instruction.name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
            detectors.append([measured + back for back in targets])
        elif instruction.name not in ("TICK", "QUBIT_COORDS"):
            instructions.append([instruction.name, targets, instruction.gate_args_copy()])
            measured += instruction.num_measurements
    events = circuit.compile_detector_sampler(seed=1).sample(shots, append_observables=True)
    return {
        "numQubits": circuit.num_qubits,
        "instructions": instructions,
        "detectors": detectors,
        "counts": events.sum(axis=0).tolist(),
        "pairCounts": (events & np.roll(events, -1, axis=1)).sum(axis=0).tolist(),
    }


request = json.load(sys.stdin)
json.dump(
    {
        "expectations": [expectations(case) for case in request["cases"]],
        "code": surface_code(request["shots"]),
    },
    sys.stdout,
)
