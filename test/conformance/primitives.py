"""The server-side Sampler and Estimator, against Qiskit's reference primitives."""

import os

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, generate_preset_pass_manager
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import PauliEvolutionGate, QFTGate, StatePreparation, real_amplitudes
from qiskit.primitives import StatevectorEstimator, StatevectorSampler
from qiskit.quantum_info import SparsePauliOp, Statevector, random_statevector, random_unitary
from qiskit_ibm_runtime import Session
from qiskit_ibm_runtime.exceptions import IBMRuntimeError
from rest import Rest
from scipy.stats import chi2

try:
    from qiskit_ibm_runtime.server_side import EstimatorV2 as Estimator
    from qiskit_ibm_runtime.server_side import SamplerV2 as Sampler
except ImportError:
    from qiskit_ibm_runtime import EstimatorV2 as Estimator
    from qiskit_ibm_runtime import SamplerV2 as Sampler

SEEDED = {"simulator": {"seed_simulator": 5}}


@pytest.fixture(scope="module")
def simulator(service):
    return service.backend("statevector")


def result_of(job):
    """Without the client's wait between polls."""
    Rest(os.environ["SHOTYARD_KEY"]).json("GET", f"/v1/jobs/{job.job_id()}?wait=60")
    return job.result()


def exact(*pub):
    return StatevectorEstimator().run([pub]).result()[0].data.evs


def assert_drawn_from(counts, probabilities):
    """Pearson's test at a level of 1e-4. No impossible outcome may occur."""
    possible = {key: chance for key, chance in probabilities.items() if chance > 1e-12}
    assert set(counts) <= set(possible)
    due = sum(counts.values()) * np.array(list(possible.values()))
    found = np.array([counts.get(key, 0) for key in possible])
    assert np.sum((found - due) ** 2 / due) < chi2.isf(1e-4, len(due) - 1)


def assert_near(data, values, bias=0.0):
    assert np.all(np.abs(data.evs - values) <= 4 * data.stds + bias), (data.evs, data.stds, values)


def lopsided():
    """Its columns are in an order that neither first use nor plain sorting gives."""
    t, p2, p10, phase = ParameterVector("θ", 11), Parameter("p2"), Parameter("p10"), Parameter("a")
    circuit = QuantumCircuit(3, global_phase=phase)
    for i in reversed(range(11)):
        (circuit.rx if i % 2 else circuit.ry)(t[i], i % 3)
        circuit.cx(i % 3, (i + 1) % 3)
    circuit.ry(2 * p2 - p10 / 3, 1)
    return circuit


def test_sampler_gives_every_register_bit_for_bit(simulator):
    angles = ParameterVector("x", 12)
    wide, narrow = ClassicalRegister(11, "wide"), ClassicalRegister(3, "narrow")
    circuit = QuantumCircuit(QuantumRegister(12), wide, narrow, metadata={"step": [1, "é", None]})
    for qubit, angle in enumerate(angles):
        circuit.rx(angle, qubit)
    circuit.measure(range(10), wide[:0:-1])
    circuit.measure([10, 11], [narrow[2], narrow[0]])
    values = np.pi * np.random.default_rng(1).integers(2, size=(2, 3, 12))
    pubs = [(circuit, np.asfortranarray(values)), (circuit, values[1, 2])]

    job = Sampler(simulator).run(pubs)
    reference = StatevectorSampler(default_shots=4096).run(pubs).result()
    for found, due in zip(result_of(job), reference, strict=True):
        assert found.data.shape == due.data.shape
        assert list(found.data.items()) == list(due.data.items())
        assert found.metadata == due.metadata
    sent, sent_values, shots = job.inputs["pubs"][0]
    assert (sent, shots) == (circuit, None)
    np.testing.assert_array_equal(sent_values, values)


def test_sampler_sweeps_and_repeats_with_a_seed(simulator):
    circuit = lopsided()
    values = np.random.default_rng(2).uniform(0, 3, (2, 14))
    pub = (circuit.measure_all(inplace=False), values, 3000)
    jobs = [Sampler(simulator, options=SEEDED).run([pub]) for _ in range(2)]
    first, second = (result_of(job)[0].data.meas for job in jobs)
    assert (first.shape, first.num_shots, first) == ((2,), 3000, second)
    for i, row in enumerate(values):
        state = Statevector(circuit.assign_parameters(row))
        assert_drawn_from(first.get_counts(i), state.probabilities_dict())


def test_sampler_runs_a_dynamic_circuit(simulator):
    early, late = ClassicalRegister(1, "early"), ClassicalRegister(2, "late")
    circuit = QuantumCircuit(QuantumRegister(2), early, late)
    circuit.ry(1.0, 0)
    circuit.measure(0, early[0])
    with circuit.if_test((early, 1)) as otherwise:
        circuit.reset(0)
        circuit.ry(2.0, 1)
    with otherwise:
        circuit.x(0)
    circuit.measure([0, 1], late)
    [found] = result_of(Sampler(simulator, options=SEEDED).run([circuit]))
    one, turned = np.sin(0.5) ** 2, np.sin(1.0) ** 2
    chances = {"010": 1 - one, "001": one * (1 - turned), "101": one * turned}
    assert_drawn_from(found.join_data().get_counts(), chances)


def test_estimator_broadcasts(simulator):
    circuit = lopsided()
    mixed = SparsePauliOp(["XYZ", "IIZ", "III"], [0.5, -2, 0.25])
    values = np.random.default_rng(3).uniform(0, 3, (4, 14))
    pubs = [
        (circuit, [[["ZIX"], [mixed]], [["IYI"], [{"ZZI": 3}]]], values),
        (circuit, mixed, values[0]),
        (circuit, ["ZII", mixed], values[:2].astype(np.float32)),
        (circuit.assign_parameters(values[1]), ["IXI"]),
    ]
    job = Estimator(simulator).run(pubs)
    for found, pub in zip(result_of(job), pubs, strict=True):
        np.testing.assert_allclose(found.data.evs, exact(*pub), rtol=0, atol=1e-12, strict=True)
        assert not found.data.stds.any() and found.metadata["shots"] == 0
    assert job.inputs["pubs"][1][1] == {"XYZ": 0.5, "IIZ": -2, "III": 0.25}


def test_estimator_takes_shots_for_a_precision(simulator):
    pub = (lopsided(), ["ZIX", "YYI"], np.linspace(0.2, 3, 14))
    estimator = Estimator(simulator, options={"seed_estimator": 3, "resilience_level": 2})
    [found] = result_of(estimator.run([pub], precision=0.02))
    assert (found.metadata["shots"], found.metadata["target_precision"]) == (2500, 0.02)
    assert_near(found.data, exact(*pub))
    np.testing.assert_allclose(found.data.stds, np.sqrt((1 - exact(*pub) ** 2) / 2500), rtol=0.05)
    assert found.data.evs_extrapolated.shape == (2, 2, 4)
    np.testing.assert_array_equal(found.data.evs_noise_factors[:, 2], found.data.evs)


def test_library_gates_need_no_transpiling_on_a_simulator(simulator):
    time = Parameter("t")
    circuit = QuantumCircuit(4)
    circuit.append(StatePreparation(random_statevector(8, seed=1)), [2, 0, 3])
    circuit.unitary(random_unitary(4, seed=2), [1, 3])
    circuit.append(QFTGate(3), [3, 1, 0])
    circuit.mcx([0, 3, 1], 2, ctrl_state=5)
    circuit.append(PauliEvolutionGate(SparsePauliOp(["XYI", "ZZZ"], [0.4, 1]), time), [1, 2, 0])
    pub = (circuit, [["ZIXY"], ["IYZI"], ["XIIZ"]], [[0.3], [1.1]])
    [found] = result_of(Estimator(simulator).run([pub]))
    np.testing.assert_allclose(found.data.evs, exact(*pub), rtol=0, atol=1e-10)


def test_an_aer_noise_model_gives_aer_s_values(service):
    from qiskit_aer import AerSimulator, noise

    model = noise.NoiseModel()
    relaxation = noise.thermal_relaxation_error(5, 8, 1).tensor(
        noise.thermal_relaxation_error(9, 4, 1)
    )
    rotation = noise.coherent_unitary_error(random_unitary(4, seed=3))
    model.add_quantum_error(noise.depolarizing_error(0.1, 2).compose(relaxation), "cx", [1, 0])
    model.add_quantum_error(
        noise.amplitude_damping_error(0.3).tensor(noise.reset_error(0.2)), "cz", [0, 1]
    )
    model.add_all_qubit_quantum_error(rotation, "rxx")
    model.add_all_qubit_quantum_error(noise.pauli_error([("XZ", 0.2), ("II", 0.8)]), "swap")
    model.add_all_qubit_quantum_error(noise.PauliLindbladError(["IY"], [0.1]), "cy")
    circuit = QuantumCircuit(2)
    circuit.ry(0.6, 0)
    circuit.rx(2.1, 1)
    circuit.cx(1, 0)
    circuit.cx(0, 1)
    circuit.rxx(0.5, 1, 0)
    circuit.cz(0, 1)
    circuit.swap(0, 1)
    circuit.cy(1, 0)
    saving = circuit.copy()
    saving.save_density_matrix()
    aer = AerSimulator(method="density_matrix", noise_model=model)
    state = aer.run(saving).result().data()["density_matrix"]
    labels = ["IZ", "ZI", "IX", "XI", "IY", "YI"]
    values = np.array([state.expectation_value(SparsePauliOp(one)).real for one in labels])
    model.add_readout_error([[0.98, 0.02], [0.2, 0.8]], [0])

    options = {"simulator": {"noise_model": model, "seed_simulator": 1}, "resilience_level": 0}
    estimator = Estimator(service.backend("density-matrix"), options=options)
    [found] = result_of(estimator.run([(circuit, labels)], precision=0.002))
    assert_near(found.data, np.where(np.arange(6) % 2, values, 0.78 * values + 0.18))


def test_a_transpiled_circuit_runs_on_the_device(lab):
    circuit = QuantumCircuit(3)
    circuit.ry(0.7, 0)
    circuit.cx(0, 1)
    circuit.cx(0, 2)
    circuit.ry(2.0, 1)
    compiler = generate_preset_pass_manager(1, lab, initial_layout=[4, 2, 3], seed_transpiler=1)
    placed = compiler.run(circuit)
    observables = [SparsePauliOp(label) for label in ("IIZ", "IZI", "ZXI")]
    pub = (placed, [one.apply_layout(placed.layout) for one in observables])
    values = exact(circuit, observables)
    jobs = [
        Estimator(lab).run([pub], precision=0.005),
        Estimator(lab, {"resilience_level": 2}).run([pub]),
    ]
    counted = Sampler(lab).run([compiler.run(circuit.measure_all(inplace=False))])

    corrected, extrapolated = (result_of(job) for job in jobs)
    # The device takes no seed. Its five CZ keep 93% of a value, and its readout 96%.
    assert_near(corrected[0].data, 0.93 * values, bias=0.005)
    assert corrected.metadata["resilience"]["measure_mitigation"]
    assert np.all(corrected[0].data.ensemble_standard_error <= corrected[0].data.stds)

    data, zne = extrapolated[0].data, extrapolated[0].metadata["resilience"]["zne"]
    assert (extrapolated[0].metadata["shots"], zne["noise_factors"]) == (4096, [1, 3, 5])
    # The noise of one-qubit gates is not extrapolated.
    assert_near(data, values, bias=0.03)
    assert data.evs_noise_factors[0, 2] < data.evs_noise_factors[0, 0]
    chosen = [zne["extrapolators"].index(name) for name in zne["extrapolator"]]
    np.testing.assert_allclose(data.evs_extrapolated[range(3), chosen, 0], data.evs, rtol=1e-12)

    counts = result_of(counted)[0].data.meas.get_counts()
    chances = Statevector(circuit).probabilities_dict()
    assert sum(abs(counts.get(key, 0) / 4096 - chance) for key, chance in chances.items()) < 0.25


def test_a_vqe_converges_in_a_session(lab):
    hamiltonian = SparsePauliOp(["IZ", "ZI", "XX", "ZZ"], [0.5, -0.3, 0.4, 0.1])
    ansatz = real_amplitudes(2, reps=1)
    placed = generate_preset_pass_manager(1, lab, seed_transpiler=1).run(ansatz)
    observable = hamiltonian.apply_layout(placed.layout)
    angles, jobs = np.array([0.4, 0.3, 0.2, 0.1]), []
    with Session(lab) as session:
        estimator = Estimator(session, options={"resilience_level": 0})
        # The energy is a sinusoid in each angle, so three points place its minimum.
        for axis in np.tile(np.eye(4), (2, 1)):
            points = angles + np.outer([0, np.pi / 2, -np.pi / 2], axis)
            jobs.append(estimator.run([(placed, observable, points)]))
            here, ahead, behind = result_of(jobs[-1])[0].data.evs
            angles -= axis * (np.pi / 2 + np.arctan2(2 * here - ahead - behind, ahead - behind))
    assert {job.session_id for job in jobs} == {session.session_id} != {None}
    lowest = np.linalg.eigvalsh(hamiltonian.to_matrix())[0]
    assert exact(ansatz, hamiltonian, angles) < lowest + 0.01


def test_povm_toolbox_runs_on_the_sampler(simulator):
    from povm_toolbox.library import ClassicalShadows
    from povm_toolbox.post_processor import POVMPostProcessor
    from povm_toolbox.sampler import POVMSampler

    circuit = lopsided().assign_parameters(np.linspace(0.1, 1, 14))
    sampler = POVMSampler(Sampler(simulator, options=SEEDED))
    job = sampler.run([circuit], shots=3000, povm=ClassicalShadows(3, seed=1))
    processor = POVMPostProcessor(job.result()[0])
    for label in ("IIZ", "IXI", "YII", "ZIX", "IZZ"):
        value, error = processor.get_expectation_value(SparsePauliOp(label))
        assert abs(value - exact(circuit, label)) < 4 * error < 0.25


# The addon imports a module that later clients have moved.
@pytest.mark.only("oldest")
def test_operator_backpropagation_runs_on_the_estimator(simulator):
    from qiskit_addon_obp import backpropagate
    from qiskit_addon_obp.utils.simplify import OperatorBudget

    slices = [QuantumCircuit(4) for _ in range(6)]
    for depth, layer in enumerate(slices):
        for qubit in range(depth % 2, 3, 2):
            layer.rxx(0.3 + 0.1 * qubit, qubit, qubit + 1)
            layer.ry(0.2 * (depth + 1), qubit)
    whole, remaining = QuantumCircuit(4), QuantumCircuit(4)
    observable = SparsePauliOp("IIZI")
    moved, left, _ = backpropagate(observable, slices, operator_budget=OperatorBudget(max_paulis=6))
    for circuit, layers in ((whole, slices), (remaining, left)):
        for layer in layers:
            circuit.compose(layer, inplace=True)
    assert 0 < len(left) < len(slices)
    [found] = result_of(Estimator(simulator).run([(remaining, moved)]))
    np.testing.assert_allclose(found.data.evs, exact(whole, observable), rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("primitive", "name", "value"),
    [
        (Sampler, "dynamical_decoupling.enable", True),
        (Sampler, "execution.meas_type", "kerneled"),
        (Sampler, "execution.init_qubits", False),
        (Sampler, "twirling.enable_gates", True),
        (Sampler, "experimental.execution_path", "gen3"),
        (Estimator, "resilience.pec_mitigation", True),
        (Estimator, "resilience.zne.amplifier", "pea"),
        (Estimator, "resilience.zne.noise_factors", [3, 1]),
        (Estimator, "twirling.strategy", "all"),
    ],
)
def test_an_unsupported_option_raises_by_name(lab, primitive, name, value):
    for key in reversed(name.split(".")):
        value = {key: value}
    circuit = QuantumCircuit(1)
    if primitive is Sampler:
        pub = circuit.measure_all(inplace=False)
    else:
        pub, value = (circuit, "Z"), {**value, "resilience_level": 2}
    with pytest.raises(IBMRuntimeError, match=f"params.options.{name}"):
        primitive(lab, options=value).run([pub])


def test_a_fault_names_its_pub(simulator):
    good, reserved = (
        QuantumCircuit(1, 1),
        QuantumCircuit(QuantumRegister(1), ClassicalRegister(1, "values")),
    )
    good.measure(0, 0)
    reserved.measure(0, 0)
    with pytest.raises(IBMRuntimeError, match=r"params.pubs\[1\].circuit: .*register named"):
        Sampler(simulator).run([good, reserved])
    with pytest.raises(IBMRuntimeError, match=r"params.pubs\[1\].circuit: .*ends by measuring"):
        Estimator(simulator).run([(QuantumCircuit(1), "Z"), (good, "Z")])
