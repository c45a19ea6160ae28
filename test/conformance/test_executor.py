"""The Executor, and the client-side Sampler and Estimator that submit to it."""

import math

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter, ParameterVector
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import PauliLindbladMap, SparsePauliOp, Statevector
from qiskit_ibm_runtime import Executor, QuantumProgram
from qiskit_ibm_runtime.exceptions import IBMRuntimeError
from qiskit_ibm_runtime.executor_estimator import EstimatorV2
from qiskit_ibm_runtime.executor_sampler import SamplerV2
from samplomatic import ChangeBasis, InjectNoise, Twirl, build

SEEDED = {"experimental": {"simulator_options": {"seed_simulator": 7}}}
NATIVE = ["rz", "sx", "x", "cz"]
# A correct value lies further out about once in two million times.
SIGMAS = 5


@pytest.fixture(scope="module")
def simulator(service):
    return service.backend("statevector")


def ansatz():
    """It has no symmetry, and x[10] must sort after x[2]."""
    x = ParameterVector("x", 11)
    circuit = QuantumCircuit(3)
    circuit.ry(x[10], 0)
    circuit.ry(2 * x[2] + 0.4, 1)
    circuit.cx(0, 1)
    circuit.rx(0.7, 2)
    circuit.cx(1, 2)
    circuit.ry(0.3, 0)
    return transpile(circuit, basis_gates=NATIVE, seed_transpiler=1)


def assert_frequencies(outcomes, chances):
    """Each outcome is within SIGMAS binomial errors, and one more shot, of its expected count."""
    expected = len(outcomes) * np.asarray(chances)
    counts = np.bincount(outcomes, minlength=len(chances))
    assert np.all(np.abs(counts - expected) <= SIGMAS * np.sqrt(expected) + 1), (counts, expected)


def numbers(bits):
    """Of booleans whose last axis starts at bit 0."""
    return bits @ (1 << np.arange(bits.shape[-1]))


def sampler(backend, twirled):
    twirling = {"enable_gates": twirled, "enable_measure": twirled}
    return SamplerV2(backend, options={**SEEDED, "twirling": twirling})


@pytest.mark.parametrize("twirled", [False, True])
def test_sampler_sweeps_over_several_registers(simulator, twirled):
    bare = ansatz()
    circuit = bare.copy()
    pair, wide = ClassicalRegister(2, "pair"), ClassicalRegister(10, "wide")
    circuit.add_register(pair, wide)
    circuit.measure([0, 1, 2], [pair[1], pair[0], wide[9]])
    values = np.random.default_rng(1).uniform(0, 3, (2, 3, 2))
    pubs = [(circuit, values), (circuit, values[1, 2])]
    swept, single = sampler(simulator, twirled).run(pubs, shots=1024).result()

    assert (swept.data.shape, single.data.shape) == ((2, 3), ())
    rows = [(swept.data, place, values[place]) for place in np.ndindex(2, 3)]
    for data, place, row in [*rows, (single.data, (), values[1, 2])]:
        first, second = (bits.to_bool_array("little")[place] for bits in (data.pair, data.wide))
        assert second.shape == (1024, 10)
        assert not second[:, :9].any()
        outcomes = numbers(np.column_stack([first[:, 1], first[:, 0], second[:, 9]]))
        assert_frequencies(outcomes, Statevector(bare.assign_parameters(row)).probabilities())


def test_sampler_runs_a_dynamic_circuit(simulator):
    flag, out = ClassicalRegister(1, "flag"), ClassicalRegister(1, "out")
    circuit = QuantumCircuit(QuantumRegister(2), flag, out)
    circuit.ry(1.1, 0)
    circuit.measure(0, flag[0])
    with circuit.if_test((flag, 1)):
        circuit.ry(2.0, 1)
    circuit.measure(1, out[0])
    [result] = sampler(simulator, False).run([circuit], shots=2000).result()
    flagged, turned = math.sin(0.55) ** 2, math.sin(1.0) ** 2
    outcomes = result.data.flag.array[:, 0] + 2 * result.data.out.array[:, 0]
    assert_frequencies(outcomes, [1 - flagged, flagged * (1 - turned), 0, flagged * turned])


def test_sampler_twirls_a_circuit_that_measures_midway(simulator):
    circuit = QuantumCircuit(2, 2)
    circuit.ry(1.1, 0)
    circuit.measure(0, 0)
    circuit.ry(0.8, 0)
    circuit.cx(0, 1)
    circuit.measure(1, 1)
    native = transpile(circuit, basis_gates=NATIVE, seed_transpiler=1)
    [result] = sampler(simulator, True).run([native], shots=2048).result()
    one, turn = math.sin(0.55) ** 2, math.sin(0.4) ** 2
    chances = [(1 - one) * (1 - turn), one * turn, (1 - one) * turn, one * (1 - turn)]
    assert_frequencies(result.data.c.array[:, 0], chances)


@pytest.mark.parametrize("level", [0, 1, 2])
def test_estimator_broadcasts_on_a_simulator(simulator, level):
    observables = [[{"IZX": 1}], [{"YZI": 0.5, "ZIZ": -0.8}]]
    pub = (ansatz(), observables, [[0.3, 1.2], [0.9, 2.0], [-0.5, 0.4]])
    estimator = EstimatorV2(simulator, options={**SEEDED, "resilience_level": level})
    [result] = estimator.run([pub], precision=0.02).result()
    [exact] = StatevectorEstimator().run([pub]).result()
    assert result.data.evs.shape == (2, 3)
    # Extrapolation from the noise factors 1, 3 and 5 widens the error by about 1.2.
    assert np.abs(result.data.evs - exact.data.evs).max() < SIGMAS * 0.02 * (
        1.25 if level == 2 else 1
    )


def test_mitigation_cuts_the_bias_of_the_device(lab):
    circuit = QuantumCircuit(3)
    circuit.ry(0.3, 0)
    circuit.x(1)
    for _ in range(4):
        circuit.cx(0, 1)
        circuit.cx(1, 2)
        circuit.barrier()
    placed = transpile(circuit, lab, initial_layout=[3, 2, 1], seed_transpiler=1)
    observable = SparsePauliOp("ZZZ")
    exact = Statevector(circuit).expectation_value(observable).real
    pub = (placed, observable.apply_layout(placed.layout))
    estimators = [EstimatorV2(lab, options={"resilience_level": level}) for level in (0, 1, 2)]
    jobs = [estimator.run([pub], precision=0.007) for estimator in estimators]
    raw, readout, both = (abs(float(job.result()[0].data.evs) - exact) for job in jobs)
    # The biases are about 0.18, 0.10 and 0.02, with standard errors of 0.01. No seed fixes the
    # shots of a device that other cases share, so each bound is SIGMAS errors away.
    assert readout < raw - 0.03
    assert both < min(0.07, readout)


def test_executor_runs_circuit_and_samplex_items(simulator):
    theta = Parameter("theta")
    plain = QuantumCircuit(2, 2)
    plain.rx(theta, 1)
    plain.measure([0, 1], [0, 1])
    boxed = QuantumCircuit(2, 2)
    with boxed.box([Twirl(), InjectNoise("layer", "knob", site="after")]):
        boxed.rx(theta, 0)
        boxed.cx(0, 1)
    with boxed.box([Twirl(), ChangeBasis(ref="end")]):
        boxed.measure([0, 1], [0, 1])
    template, samplex = build(boxed)
    arguments = {
        "parameter_values": [[0], [math.pi]],
        "basis_changes.end": [1, 1],
        "pauli_lindblad_maps.layer": PauliLindbladMap.from_sparse_list([("X", [1], 0.2)], 2),
        "noise_scales.knob": np.reshape([0, -1.5], (2, 1, 1)),
    }
    echo = {"z": [2**70, 1.0, "é"], "10": np.arange(3), "2": {"none": None, "nan": math.nan}}
    program = QuantumProgram(3, passthrough_data=echo)
    program.append_circuit_item(plain, circuit_arguments=[[0], [math.pi]])
    program.append_samplex_item(
        template, samplex=samplex, samplex_arguments=arguments, shape=(2, 200, 2)
    )
    job = Executor(simulator, options=SEEDED).run(program)
    result = job.result()

    assert numbers(result[0]["c"]).tolist() == [[0, 0, 0], [2, 2, 2]]
    signs = result[1]["pauli_signs"]
    assert signs.shape == (2, 200, 2, 1)
    assert not signs[0].any()
    assert_frequencies(signs[1].ravel(), (1 + np.array([1, -1]) * math.exp(-0.6)) / 2)
    # The one term has a negative rate, so the sign shows just when it flipped qubit 1.
    corrected = numbers(result[1]["c"] ^ result[1]["measurement_flips.c"])
    assert np.all(corrected == np.array([[0], [3]]) ^ (2 * signs))
    assert repr(result.passthrough_data) == repr(echo)

    # What comes back as the job's inputs runs to the same shots.
    again = Executor(simulator, options=SEEDED).run(job.inputs["quantum_program"]).result()
    assert np.array_equal(again[1]["c"], result[1]["c"])


def test_executor_keeps_gates_and_qubits_on_the_device(lab):
    circuit = QuantumCircuit(5, 1)
    for _ in range(200):
        circuit.cz(3, 4)
    circuit.measure(4, 0)
    program = QuantumProgram(1000)
    program.append_circuit_item(circuit)
    [item] = Executor(lab).run(program).result()
    # The gates would cancel. Their noise leaves the qubit nearly random.
    assert item["c"].mean() > 0.3


def test_executor_names_what_it_cannot_do(simulator):
    circuit = QuantumCircuit(1)
    circuit.measure_all()
    program = QuantumProgram(1, meas_level="kerneled")
    program.append_circuit_item(circuit)
    with pytest.raises(IBMRuntimeError, match="meas_level"):
        Executor(simulator).run(program)
