import os
import time

import pytest
from qiskit import QuantumCircuit
from qiskit_ibm_runtime import Batch, QiskitRuntimeService, Session
from qiskit_ibm_runtime.exceptions import (
    IBMRuntimeError,
    RuntimeInvalidStateError,
    RuntimeJobFailureError,
    RuntimeJobMaxTimeoutError,
    RuntimeJobNotFound,
)
from service_jobs import flip_first, new_tag, sampler

PUBS = [flip_first()]

pytestmark = pytest.mark.filterwarnings("ignore:The backend .* status of paused")


@pytest.fixture(scope="module")
def simulator(service):
    return service.backend("statevector")


@pytest.fixture(scope="module")
def paused(service, admin):
    """A device whose jobs wait for ever."""
    name = f"{os.environ['CONFORMANCE_CLIENT']}-paused"
    device = {"numQubits": 3, "basisGates": ["rz", "sx", "x", "cz"]}
    admin.json("PUT", f"/v1/devices/{name}", {"agent": "a", "device": device})
    admin.json("POST", f"/v1/devices/{name}/pause")
    return service.backend(name)


def test_a_job_is_found_again_by_another_client_and_through_v1(simulator, rest):
    first = sampler(simulator, "first").run(PUBS)
    result = first.result()
    job = QiskitRuntimeService().job(first.job_id())
    assert (job.status(), job.backend().name, job.tags) == ("DONE", "statevector", ["first"])
    assert job.result()[0].data.meas == result[0].data.meas
    assert job.inputs["pubs"][0][0] == PUBS[0]

    path = f"/v1/jobs/{job.job_id()}"
    ours = rest.json("GET", path)
    assert rest.json("GET", f"{path}/result")["pubs"][0]["counts"] == [{"001": 50}]
    times = [ours[name] for name in ["createdAt", "startedAt", "finishedAt"]]
    assert list(job.metrics()["timestamps"].values()) == times
    assert job.usage() == job.metrics()["usage"]["qpu_charge_time_seconds"]
    assert f"seed {ours['seed']}" in job.logs()

    assert sorted(job.update_tags(["a", "ü b"])) == ["a", "ü b"]
    assert rest.json("GET", "/v1/jobs?tag=ü b")["items"][0]["id"] == job.job_id()
    with pytest.raises(RuntimeInvalidStateError, match="is completed"):
        job.cancel()
    simulator.service.delete_job(job.job_id())
    with pytest.raises(RuntimeJobNotFound):
        simulator.service.job(job.job_id())


def test_a_failed_job_raises_with_our_message(simulator, rest):
    endless = QuantumCircuit(1, 1)
    with endless.while_loop((0, 0)):
        endless.measure(0, 0)
    job = sampler(simulator).run([endless], shots=1)
    with pytest.raises(RuntimeJobFailureError) as raised:
        job.result()
    message = rest.json("GET", f"/v1/jobs/{job.job_id()}")["error"]["message"]
    assert all(message in text for text in [str(raised.value), job.error_message(), job.logs()])


def test_a_refusal_raises_with_our_message(service):
    rotation = QuantumCircuit(1)
    rotation.rx(0.3, 0)
    rotation.measure_all()
    with pytest.raises(IBMRuntimeError, match=r"params\.pubs\[0\].*Clifford"):
        sampler(service.backend("stabilizer")).run([rotation])


def test_a_job_that_waits_for_its_device_is_queued_until_its_time_limit(paused, rest):
    job = sampler(paused, max_execution_time=1).run(PUBS)
    while "is waiting" not in rest.send("GET", f"/qiskit/api/v1/jobs/{job.job_id()}/logs").text:
        time.sleep(0.05)
    status = job.status()
    assert status == "QUEUED" or rest.json("GET", f"/v1/jobs/{job.job_id()}")["error"]
    assert status != "RUNNING"
    with pytest.raises(RuntimeJobMaxTimeoutError, match="1305"):
        job.result(poll_interval=0.1)
    assert job.usage() == 0


def test_listing(service, simulator, paused, rest):
    tag = new_tag()
    document = {
        "program": "estimator",
        "tags": [tag],
        "input": {"pubs": [{"circuit": "OPENQASM 3; qubit q; U(pi, 0, 0) q;", "observables": "Z"}]},
    }
    plain = [rest.json("POST", "/v1/jobs?wait=60", document)["id"] for _ in range(21)]
    done = sampler(simulator, tag, "both").run(PUBS)
    done.result()
    waiting = sampler(paused, tag).run(PUBS)
    ids = [*plain, done.job_id(), waiting.job_id()]

    def listed(*tags, limit=None, **filters):
        return [job.job_id() for job in service.jobs(limit, job_tags=[tag, *tags], **filters)]

    assert listed() == ids[::-1]
    assert listed(descending=False, skip=2, limit=3) == ids[2:5]
    assert listed(skip=3) == ids[::-1][3:]
    assert listed(skip=100) == []
    assert listed("both") == listed(backend_name="statevector", program_id="sampler") == [ids[-2]]
    assert listed(pending=True) == [ids[-1]]
    assert listed(pending=False, limit=1) == [ids[-2]]
    assert listed(created_after=done.creation_date) == ids[:-3:-1]
    assert listed(created_before=done.creation_date, limit=2) == ids[-2:-4:-1]
    assert rest.json("GET", f"/qiskit/api/v1/jobs?tags={tag}&limit=2&offset=1")["count"] == 23
    assert service.job(plain[0]).result()[0].data.evs == pytest.approx(-1)

    waiting.cancel()
    assert service.job(waiting.job_id()).status() == "CANCELLED"


@pytest.mark.parametrize(("kind", "mode"), [(Session, "dedicated"), (Batch, "batch")])
def test_sessions_and_batches(service, lab, rest, kind, mode):
    with kind(lab, max_time="10m") as session:
        job = sampler(session).run(PUBS)
        counts = job.result()[0].data.meas.get_counts()
        assert session.status() == "In progress, accepting new jobs"
        again = kind.from_id(session.session_id, service)
    assert max(counts, key=counts.get) == "001"
    assert [it.job_id() for it in service.jobs(session_id=session.session_id)] == [job.job_id()]
    details = session.details()
    assert (details["mode"], details["state"], details["max_time"]) == (mode, "closed", 600)
    assert details["last_job_started"] == job.metrics()["timestamps"]["running"]
    assert rest.json("GET", f"/v1/sessions/{session.session_id}")["exclusive"] == (kind is Session)
    assert job.properties().readout_error(0) == lab.properties().readout_error(0)
    with pytest.raises(IBMRuntimeError, match="The session has been closed"):
        sampler(again).run(PUBS)


def test_cancelling_a_session_cancels_its_jobs_alone(paused):
    session = Session(paused)
    inside, outside = sampler(session).run(PUBS), sampler(paused).run(PUBS)
    session.cancel()
    assert (inside.status(), outside.status(), session.status()) == (
        "CANCELLED",
        "QUEUED",
        "Closed",
    )
    outside.cancel()


def test_a_session_on_a_simulator_only_runs_its_jobs(simulator):
    with Session(simulator) as session:
        assert sampler(session).run(PUBS).result()[0].data.meas.get_counts() == {"001": 50}
