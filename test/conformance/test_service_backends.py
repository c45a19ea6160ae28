import os
from datetime import UTC, datetime

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.providers.exceptions import QiskitBackendNotFoundError
from qiskit.quantum_info import Operator
from qiskit_ibm_runtime.utils.utils import is_isa_circuit
from service_jobs import sampler

LINE = [[0, 1], [1, 2]]


def tangle() -> QuantumCircuit:
    circuit = QuantumCircuit(3)
    circuit.ry(0.7, 0)
    circuit.id(1)
    circuit.cx(0, 2)
    circuit.rzz(0.4, 2, 1)
    circuit.cx(1, 0)
    return circuit


@pytest.fixture
def register(admin, service):
    """Describes a device that no agent serves."""

    def register(kind: str, **device):
        name = f"{os.environ['CONFORMANCE_CLIENT']}-{kind}"
        admin.json(
            "PUT", f"/v1/devices/{name}", {"agent": "a", "device": {"numQubits": 3, **device}}
        )
        # It is of no use to `least_busy`.
        admin.json("POST", f"/v1/devices/{name}/pause")
        return service.backend(name)

    return register


@pytest.mark.parametrize(
    ("basis", "pairs"),
    [
        ("rz sx x ecr", LINE),
        ("r rxx", None),
        ("r cz", LINE),
        ("u cx", LINE),
        ("rx ry rzz delay", LINE),
        ("p rx cz rzz", None),
    ],
)
def test_the_transpiler_takes_any_basis(register, basis, pairs):
    gates = basis.split()
    calibration = {"gates": [{"gate": gates[0], "qubits": [1], "error": 0.001, "seconds": 2e-8}]}
    device = {"basisGates": gates, "calibration": calibration} | (
        {"couplingMap": pairs} if pairs else {}
    )
    backend = register("-".join(gates), **device)
    compiled = transpile(tangle(), backend, seed_transpiler=1)
    assert is_isa_circuit(compiled, backend.target) == ""
    assert Operator.from_circuit(compiled).equiv(tangle())


def test_figures_pass_to_the_gates_that_stand_in_and_broken_ones_are_left_out(register):
    gates = [
        {"gate": "r", "qubits": [2], "error": 0.002},
        {"gate": "rxx", "qubits": [0, 1], "error": 0.02, "seconds": 3e-4},
        {"gate": "rxx", "qubits": [0, 2], "error": 1},
    ]
    target = register("ions", basisGates=["r", "rxx"], calibration={"gates": gates}).target
    assert target["sx"][2,].error == 0.002
    assert (target["cz"][1, 0].error, target["cz"][1, 0].duration) == pytest.approx((0.02, 3e-4))
    assert set(target["cz"]) == {(0, 1), (1, 0), (1, 2), (2, 1)}


@pytest.mark.filterwarnings("ignore:The backend .* status of paused")
def test_gates_that_stand_in_keep_their_qubits_and_their_number(register, rest):
    backend = register("folding", basisGates=["r", "rxx"], couplingMap=LINE)
    circuit = QuantumCircuit(3)
    circuit.sx(2)
    for _ in range(3):
        circuit.cz(1, 2)
    circuit.measure_all()
    job = sampler(backend).run([circuit])
    while not (runs := rest.json("GET", f"/v1/jobs/{job.job_id()}/runs")["items"]):
        assert not job.in_final_state()
    [sent] = rest.json("GET", f"/v1/jobs/{job.job_id()}/runs/{runs[0]['id']}")["circuits"]
    job.cancel()
    assert [it["qubits"] for it in sent["operations"] if it.get("gate") == "rxx"] == [[1, 2]] * 3


def test_properties_are_the_calibration(lab, rest):
    calibration = rest.json("GET", "/v1/devices/lab")["calibration"]
    for qubit, figures in enumerate(calibration["qubits"]):
        misread = (figures["flip0"] + figures["flip1"]) / 2
        assert lab.target["measure"][qubit,].error == pytest.approx(misread)
    for gate in calibration["gates"]:
        assert lab.target[gate["gate"]][tuple(gate["qubits"])].error == gate["error"]
    assert {"if_else", "reset"} < set(lab.operation_names)


def test_earlier_properties_can_be_had(register):
    register("drifting", basisGates=["u", "cx"], calibration={"qubits": [{"t1": 9e-5}]})
    between = datetime.now(UTC)
    backend = register("drifting", basisGates=["u", "cx"], calibration={"qubits": [{"t1": 7e-5}]})
    assert backend.target.qubit_properties[0].t1 == pytest.approx(7e-5)
    assert backend.properties(datetime=between).t1(0) == pytest.approx(9e-5)
    assert backend.status().status_msg == "paused"


@pytest.mark.parametrize("name", ["auto", "statevector", "density-matrix", "stabilizer", "mps"])
def test_transpiling_for_a_simulator_adds_no_qubits(service, name):
    circuit = QuantumCircuit(3)
    circuit.x(0)
    circuit.h(1)
    circuit.cz(0, 1)
    circuit.h(1)
    circuit.measure_all()
    backend = service.backend(name)
    compiled = transpile(circuit, backend)
    assert compiled.num_qubits == 3
    assert sampler(backend).run([compiled]).result()[0].data.meas.get_counts() == {"011": 50}


def test_least_busy(service):
    assert service.least_busy(operational=True, simulator=False).name == "lab"
    assert service.least_busy(min_num_qubits=6).name == "auto"
    with pytest.raises(QiskitBackendNotFoundError):
        service.least_busy(min_num_qubits=6, simulator=False)
