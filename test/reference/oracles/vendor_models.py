"""Checks recorded requests and answers with the vendors' own models, and simulates each payload
with the vendor's own gates. It can make no connection."""

import importlib.util
import json
import sys
from math import pi

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Statevector

WIDTH = 4


def refuse_network(event, _):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.sendto"):
        raise RuntimeError(f"{event} is not allowed here")


sys.addaudithook(refuse_network)

# The models are wanted without the HTTP clients that these packages import as they start.
for package in ("aqt_connector", "ionq_core", "iqm.iqm_client", "iqm.station_control.client"):
    sys.modules[package] = importlib.util.module_from_spec(importlib.util.find_spec(package))


class Trial:
    def __init__(self, exchanges):
        self.exchanges = exchanges
        self.models = set()
        self.circuits = []
        self.shots = None
        self.calibration = None

    def of(self, step, part):
        """A request is given as its text, since JavaScript would turn 0.0 into 0."""
        parts = [exchange[part] for exchange in self.exchanges if exchange["step"] == step]
        return [json.loads(each) for each in parts] if part == "request" else parts

    def check(self, model, documents):
        read = []
        for document in documents:
            self.models.add(model.__name__)
            is_pydantic = hasattr(model, "model_validate_json")
            text = json.dumps(document)
            read.append(
                model.model_validate_json(text)
                if is_pydantic
                else model.from_dict(json.loads(text))
            )
        return read

    def new_circuit(self):
        self.circuits.append(QuantumCircuit(WIDTH))
        return self.circuits[-1]


def aqt(trial):
    from aqt_connector.models.arnica.request_bodies.jobs import SubmitJobRequest
    from aqt_connector.models.arnica.response_bodies.jobs import ResultResponse, SubmitJobResponse
    from aqt_connector.models.arnica.response_bodies.resources import ResourceDetails

    trial.check(ResourceDetails, trial.of("describe", "answer"))
    trial.check(SubmitJobResponse, trial.of("submit", "answer"))
    trial.check(ResultResponse, trial.of("poll", "answer"))
    for request in trial.check(SubmitJobRequest, trial.of("submit", "request")):
        for sent in request.payload.circuits:
            circuit = trial.new_circuit()
            # AQT's package has no matrices. Its Qiskit provider divides Qiskit's angles by pi.
            for gate in sent.quantum_circuit.gates():
                if gate.operation == "RZ":
                    circuit.rz(pi * gate.phi, gate.qubit)
                elif gate.operation == "R":
                    circuit.r(pi * gate.theta, pi * gate.phi, gate.qubit)
                else:
                    circuit.rxx(pi * gate.theta, *gate.qubits)


def assert_known(model):
    """IonQ's models keep unknown keys, and try each member of a union in turn."""
    assert not getattr(model, "additional_properties", None), model
    for field in getattr(model, "__attrs_attrs__", ()):
        value = getattr(model, field.name)
        for part in value if isinstance(value, list) else [value]:
            assert_known(part)


def ionq(trial):
    from ionq_core import gates, models

    backend, characterization = trial.of("describe", "answer")
    trial.check(models.Backend, [backend])
    trial.check(models.Characterization, [characterization])
    trial.check(models.JobCreationResponse, trial.of("submit", "answer"))
    trial.check(models.GetJobsResponse, trial.of("find", "answer"))
    for job in trial.of("poll", "answer"):
        trial.check(
            models.MultiCircuitJob if job["child_job_ids"] else models.SingleCircuitJob, [job]
        )

    single, multiple = trial.of("submit", "request")
    [single] = trial.check(models.CircuitJobCreationPayload, [single])
    [multiple] = trial.check(models.JSONMultiCircuitJob, [multiple])
    for request in (single, multiple):
        assert_known(request)
        assert request.settings.error_mitigation.debiasing is False
    for sent in [single.input_, *multiple.input_.circuits]:
        circuit = trial.new_circuit()
        for gate in sent.circuit:
            assert isinstance(gate, models.GateNativeGate)
            matrix = getattr(gates, f"{gate.gate}_matrix")
            if gate.gate in ("gpi", "gpi2"):
                circuit.unitary(matrix(gate.phase), [gate.target])
            else:
                # The first target is the high bit of IonQ's matrices.
                circuit.unitary(matrix(*(gate.phases or []), gate.angle), gate.targets[::-1])


def ibm(trial):
    from ibm_quantum_schemas.sampler.version_0_1 import ParamsModel, PrimitiveResultWrapperModel
    from qiskit_ibm_runtime import RuntimeDecoder
    from qiskit_ibm_runtime.models import BackendProperties, QasmBackendConfiguration
    from qiskit_ibm_runtime.utils.backend_converter import convert_to_target

    documents = trial.of("describe", "answer")
    [configuration] = trial.check(QasmBackendConfiguration, documents[:1])
    [properties] = trial.check(BackendProperties, documents[1:2])
    target = convert_to_target(configuration, properties)
    requests = [request["params"] for request in trial.of("submit", "request")]
    trial.check(ParamsModel, requests)
    for params in json.loads(json.dumps(requests), cls=RuntimeDecoder):
        for text, values, _ in params["pubs"]:
            assert values.shape == (0,)
            sent, circuit = qasm3.loads(text), trial.new_circuit()
            for item in sent.data:
                qubits = tuple(sent.find_bit(qubit).index for qubit in item.qubits)
                if item.name not in ("barrier", "measure"):
                    # The importer gives `id` as U(0, 0, 0).
                    name = "id" if item.name == "u" and not any(item.params) else item.name
                    assert target.instruction_supported(name, qubits), item
                    circuit.append(item.operation, qubits)

    answers = trial.of("result", "answer")
    trial.check(PrimitiveResultWrapperModel, answers)
    results = json.loads(json.dumps(answers), cls=RuntimeDecoder)
    trial.shots = [pub.data.c.get_bitstrings() for result in results for pub in result]


def iqm(trial):
    from iqm.iqm_client.validation import validate_circuit_instructions
    from iqm.pulse.builder import build_quantum_ops
    from iqm.station_control.client.qon import ObservationFinder
    from iqm.station_control.interface.models import DynamicQuantumArchitecture
    from iqm.station_control.interface.models.circuit import PostJobsRequest
    from iqm.station_control.interface.models.jobs_new import JobData
    from iqm.station_control.interface.models.observation_set import ObservationSetWithObservations

    *_, architecture, settings, metrics = trial.of("describe", "answer")
    [architecture] = trial.check(DynamicQuantumArchitecture, [architecture])
    trial.check(JobData, trial.of("submit", "answer") + trial.of("poll", "answer"))
    table = build_quantum_ops({})
    for document in trial.of("submit", "request"):
        assert set(document) <= set(PostJobsRequest.model_fields)
        [request] = trial.check(PostJobsRequest, [document])
        validate_circuit_instructions(architecture, request.circuits)
        for sent in request.circuits:
            sent.validate(table)
            circuit = trial.new_circuit()
            for op in sent.instructions:
                if op.name not in ("barrier", "measure"):
                    qubits = [int(name.removeprefix("QB")) - 1 for name in op.locus]
                    circuit.unitary(table[op.name].unitary(**op.args), qubits)

    sets = trial.check(ObservationSetWithObservations, [settings, metrics])
    finder = ObservationFinder([each for one in sets for each in one.observations])
    t1, t2 = finder.get_coherence_times(["QB2"])
    flip0, flip1 = finder.get_measure_errors("measure", "constant", ("QB2",))

    def figures(*gate):
        fidelity, seconds = finder.get_gate_fidelity(*gate), finder.get_gate_duration(*gate)
        return {"error": 1 - fidelity, "seconds": seconds}

    trial.calibration = {
        "qubit": {"t1": t1["QB2"], "t2": t2["QB2"], "flip0": flip0, "flip1": flip1},
        "r": figures("prx", "drag_crf", ("QB2",)),
        "cz": figures("cz", "tgss", ("QB2", "QB1")),
    }


def difference(given, sent):
    circuit = QuantumCircuit(WIDTH)
    for op in given["operations"]:
        if op["gate"] not in ("barrier", "measure"):
            getattr(circuit, op["gate"])(*op["params"], *op["qubits"])
    wanted, got = (Statevector(each).probabilities() for each in (circuit, sent))
    return float(np.abs(wanted - got).max())


def verdict(given):
    trial = Trial(given["exchanges"])
    {"aqt": aqt, "ionq": ionq, "ibm": ibm, "iqm": iqm}[given["vendor"]](trial)
    pairs = zip(given["circuits"], trial.circuits, strict=True)
    return {
        "models": sorted(trial.models),
        "differences": [difference(*pair) for pair in pairs],
        "shots": trial.shots,
        "calibration": trial.calibration,
    }


json.dump([verdict(given) for given in json.load(sys.stdin)], sys.stdout)
