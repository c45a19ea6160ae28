"""Shaded light cones from qiskit-addon-slc, for layers of gates that each have the same noise."""

import json
import sys
import time

from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, PauliLindbladMap
from qiskit_addon_slc.bounds import (
    compute_backward_bounds,
    compute_forward_bounds,
    compute_local_scales,
    merge_bounds,
    tighten_with_speed_limit,
)
from samplomatic import InjectNoise, Twirl


def shade(case):
    width = case["width"]
    circuit = QuantumCircuit(width)
    names = [f"m{index}" for index in range(len(case["layers"]))]
    for name, gates in zip(names, case["layers"], strict=True):
        with circuit.box([Twirl(), InjectNoise(ref="noise", modifier_ref=name, site="after")]):
            circuit.noop(range(width))
            for gate, qubits, params in gates:
                getattr(circuit, gate)(*params, *qubits)

    model = PauliLindbladMap.from_sparse_list([tuple(term) for term in case["terms"]], width)
    rates = {"noise": model}
    paulis = {"noise": model.get_qubit_sparse_pauli_list_copy()}
    observable = Pauli(case["observable"])
    effort = {"evolution_max_terms": case["maxTerms"]}

    start = time.perf_counter()
    forward = compute_forward_bounds(circuit, paulis, observable, **effort)
    forward = tighten_with_speed_limit(forward, circuit, paulis, observable)
    backward = compute_backward_bounds(circuit, paulis, **effort)
    merged = merge_bounds(circuit, forward, backward, rates)
    scales, cost, bias = compute_local_scales(
        circuit, merged, rates, bias_tolerance=case["biasTolerance"]
    )
    seconds = time.perf_counter() - start

    def flat(bounds):
        return [float(bound) for name in names for bound in bounds[name].rates]

    return {
        "forward": flat(forward),
        "backward": flat(backward),
        "merged": flat(merged),
        "scales": [float(scale) for name in names for scale in scales[name]],
        "samplingCost": cost,
        "biasBound": bias,
        "seconds": seconds,
    }


if __name__ == "__main__":
    json.dump([shade(case) for case in json.load(sys.stdin)], sys.stdout)
