"""The benchmarks of the noiseless state vector."""

from collections.abc import Callable
from functools import partial
from typing import Any

import cirq
import numpy as np
import qsimcirq
import workloads
from contest import CORES, Contest, exact_probabilities, likelihood_judge, run_aer
from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorEstimator
from qiskit_aer.primitives import EstimatorV2

SHOTS = 10_000


def to_cirq(circuit: QuantumCircuit) -> cirq.Circuit:
    qubits = cirq.LineQubit.range(circuit.num_qubits)
    own_gates: dict[str, Callable[..., cirq.Gate]] = {
        "h": lambda: cirq.H,
        "cx": lambda: cirq.CX,
        "swap": lambda: cirq.SWAP,
        "rx": cirq.rx,
        "ry": cirq.ry,
        "cp": lambda angle: cirq.CZ ** (angle / np.pi),
        "rzz": lambda angle: cirq.ZZ ** (angle / np.pi),
        "unitary": cirq.MatrixGate,
    }
    operations = []
    for step in circuit.data:
        on = [qubits[circuit.find_bit(q).index] for q in step.qubits]
        # In Cirq a matrix's first qubit is the most significant.
        order = -1 if step.name == "unitary" else 1
        operations.append(own_gates[step.name](*step.operation.params).on(*on[::order]))
    return cirq.Circuit(operations) + cirq.Circuit(cirq.measure(*reversed(qubits), key="c"))


def sampling(circuit: QuantumCircuit) -> Contest:
    measured = circuit.measure_all(inplace=False)
    for_qsim = to_cirq(circuit)
    aer = partial(run_aer, measured, SHOTS, method="statevector")

    def qsim(simulator: qsimcirq.QSimSimulator) -> Any:
        shots = simulator.run(for_qsim, repetitions=SHOTS).measurements["c"]
        values, counts = np.unique(shots @ 2 ** np.arange(shots.shape[1])[::-1], return_counts=True)
        return {f"{value:b}": int(count) for value, count in zip(values, counts, strict=True)}

    def qsim_fusing(size: int) -> qsimcirq.QSimSimulator:
        options = qsimcirq.QSimOptions(
            max_fused_gate_size=size, cpu_threads=CORES, denormals_are_zeros=True
        )
        return qsimcirq.QSimSimulator(options, circuit_memoization_size=1)

    ours = workloads.to_json(circuit)
    ours["operations"].append({"gate": "measure", "qubits": list(range(circuit.num_qubits))})
    return Contest(
        {"program": "sampler", "input": {"pubs": [{"circuit": ours}], "shots": SHOTS}},
        {
            "aer": {
                **{f"fusion {n}": partial(aer, fusion_max_qubit=n) for n in (3, 4, 5)},
                "blocking 16": partial(aer, blocking_enable=True, blocking_qubits=16),
            },
            "qsim": {f"fusion {n}": partial(qsim, qsim_fusing(n)) for n in (2, 3, 4, 5)},
        },
        likelihood_judge(exact_probabilities(circuit, method="statevector"), SHOTS),
    )


def sweep() -> Contest:
    pub = circuit, observable, values = workloads.sweep()
    exact = StatevectorEstimator().run([pub]).result()[0].data.evs

    def aer(**options: Any) -> Any:
        settings = {"method": "statevector", "max_parallel_experiments": CORES, **options}
        return EstimatorV2(options={"backend_options": settings}).run([pub]).result()[0].data.evs

    def judge(evs: Any) -> None:
        np.testing.assert_allclose(evs, exact, rtol=0, atol=1e-10)

    ours = {
        "circuit": workloads.to_json(circuit),
        "observables": {label: weight.real for label, weight in observable.to_list()},
        "parameters": values.tolist(),
    }
    settings: dict[str, Callable[[], Any]] = {
        "parallel experiments": aer,
        "fusion 2": partial(aer, fusion_threshold=1, fusion_max_qubit=2),
        "late binding": partial(aer, runtime_parameter_bind_enable=True),
    }
    return Contest({"program": "estimator", "input": {"pubs": [ours]}}, {"aer": settings}, judge)
