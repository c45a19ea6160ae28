import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from qiskit_ibm_runtime import QiskitRuntimeService
from qiskit_ibm_runtime.exceptions import IBMRuntimeError
from service_jobs import flip_first, new_tag, sampler
from service_proxy import LossyProxy

PUBS = [flip_first()]


class Behind:
    """A client of its own, behind the proxy."""

    def __init__(self, proxy, rest):
        self.service = QiskitRuntimeService()
        self.backend = self.service.backend("statevector")
        self.proxy, self.rest, self.tag = proxy, rest, new_tag()

    def run(self) -> str:
        return sampler(self.backend, self.tag).run(PUBS).job_id()

    def stored(self) -> list[str]:
        assert not any(self.proxy.losses), "an answer that was to be lost was never given"
        jobs = self.rest.json("GET", f"/v1/jobs?tag={self.tag}")["items"]
        return [job["id"] for job in reversed(jobs)]


@pytest.fixture
def proxy(monkeypatch):
    with LossyProxy(os.environ["SHOTYARD_URL"]) as proxy:
        monkeypatch.setenv("QISKIT_IBM_URL", f"{proxy.url}/qiskit/api/v1")
        yield proxy
        proxy.shutdown()


@pytest.fixture
def client(proxy, rest):
    return Behind(proxy, rest)


def test_repeats_are_jobs_and_resends_are_not(proxy, client):
    client.service.usage()
    proxy.losses = [False, True, False, True, False, False, True]
    ids = [client.run() for _ in range(5)]
    assert len(set(ids)) == 5
    assert client.stored() == ids


def test_a_refused_submission_leaves_no_doubt(proxy, client):
    with pytest.raises(IBMRuntimeError, match="tags"):
        sampler(client.backend, "x" * 300).run(PUBS)
    proxy.losses = [True]
    assert [client.run()] == client.stored()


def test_a_proxy_may_drop_cookies(proxy, rest):
    proxy.passed_headers.remove("set-cookie")
    client = Behind(proxy, rest)
    proxy.losses = [True]
    ids = [client.run() for _ in range(3)]
    assert len(set(ids)) == 3
    assert client.stored() == ids


@pytest.mark.parametrize("losses", [[], [True, False, True]])
def test_threads_never_share_a_job(proxy, client, losses):
    # No submission gets through before all four are announced and sent.
    together = threading.Barrier(4, action=lambda: setattr(proxy, "on_submission", lambda: None))
    proxy.on_submission = lambda: together.wait(60)
    proxy.losses = list(losses)
    with ThreadPoolExecutor(4) as threads:
        ids = list(threads.map(lambda _: client.run(), range(4)))
    assert len(set(ids)) == 4
    assert len(client.stored()) <= 4 + sum(losses)
