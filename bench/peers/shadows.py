"""The benchmarks of classical shadows. An answer has a value and an error for each observable."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import numpy_shadows
import workloads
from contest import CORES, Contest, Scaled
from povm_toolbox.library import ClassicalShadows
from povm_toolbox.post_processor import POVMPostProcessor
from povm_toolbox.sampler import POVMSampler
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit_aer.primitives import SamplerV2

#: The toolbox's time is the straight line through its times for these two numbers of shots.
FEW_SHOTS, MORE_SHOTS = 20, 220


def shadows_job(
    circuit: QuantumCircuit, shots: int, strings: list[tuple[str, list[int]]]
) -> dict[str, Any]:
    estimate = [{"type": "expectation", "observable": {"terms": [[*one, 1]]}} for one in strings]
    given = {"circuit": workloads.to_json(circuit), "shots": shots, "estimate": estimate}
    return {"program": "shadows", "input": given}


def against_toolbox() -> Contest:
    width, shots = 16, 100_000
    circuit, strings = workloads.brickwork(width, 8), workloads.local_paulis(width)
    observables = [SparsePauliOp.from_sparse_list([(*one, 1)], width) for one in strings]
    state = Statevector(circuit)
    exact = np.array([state.expectation_value(one).real for one in observables])
    variances = 3.0 ** np.array([len(qubits) for _, qubits in strings]) - exact**2

    def run(count: int, options: dict[str, Any]) -> tuple[float, Any]:
        start = time.perf_counter()
        sampler = POVMSampler(SamplerV2(seed=1, options={"backend_options": options}))
        job = sampler.run([circuit], shots=count, povm=ClassicalShadows(width, seed=1))
        processor = POVMPostProcessor(job.result()[0])
        found = [processor.get_expectation_value(one) for one in observables]
        return time.perf_counter() - start, found

    def toolbox(**options: Any) -> Scaled:
        options = {"method": "statevector", "max_parallel_experiments": CORES, **options}
        (short, _), (long, found) = run(FEW_SHOTS, options), run(MORE_SHOTS, options)
        per_shot = (long - short) / (MORE_SHOTS - FEW_SHOTS)
        answer = {"shots": MORE_SHOTS, "estimates": found}
        return Scaled(answer, long + per_shot * (shots - MORE_SHOTS))

    def judge(answer: dict[str, Any]) -> None:
        """The squared misses, and the squared errors, must both average to the exact variance."""
        values, errors = np.array(answer["estimates"]).T
        for squares in (values - exact) ** 2, errors**2:
            ratio = np.mean(squares * answer["shots"] / variances)
            if abs(ratio - 1) > 0.3:
                raise ValueError(f"The scatter or the errors are {ratio} of the exact variance.")

    settings: dict[str, Callable[[], Any]] = {
        "state vector": toolbox,
        "late binding": partial(toolbox, runtime_parameter_bind_enable=True),
        "MPS": partial(toolbox, method="matrix_product_state"),
    }
    return Contest(shadows_job(circuit, shots, strings), {"toolbox": settings}, judge)


def against_numpy() -> Contest:
    """The job makes the dataset, which the peers receive as NPZ."""
    width, shots = 50, 1_000_000
    strings = workloads.local_paulis(width)
    layouts = {
        "gathered columns": numpy_shadows.gathered_columns,
        "int8 tables": numpy_shadows.int8_tables,
        "bit planes": numpy_shadows.bit_planes,
    }
    tallies: dict[str, numpy_shadows.Tally] = {}
    expected: list[np.ndarray] = []

    def run(name: str) -> dict[str, Any]:
        return {"estimates": numpy_shadows.estimates(tallies[name], strings, shots)}

    def receive(path: str) -> None:
        with np.load(path) as file:
            bases = file["choices"].reshape(shots, width)
            packed = file["outcomes"].reshape(shots, -1)
        bits = np.unpackbits(packed, axis=1, count=width, bitorder="little")
        tallies.update({name: lay_out(bases, bits) for name, lay_out in layouts.items()})
        expected[:] = run("int8 tables")["estimates"]

    def judge(answer: dict[str, Any]) -> None:
        np.testing.assert_allclose(answer["estimates"], expected, rtol=0, atol=1e-10)

    job = shadows_job(workloads.brickwork(width, 2), shots, strings)
    runs: dict[str, Callable[[], Any]] = {name: partial(run, name) for name in layouts}
    return Contest(job, {"numpy": runs}, judge, receive=receive)
