import logging
import os
import warnings

import pytest
import qiskit_ibm_runtime
from loopback_only import objection
from qiskit_ibm_runtime import QiskitRuntimeService
from qiskit_ibm_runtime.accounts import InvalidAccountError
from qiskit_ibm_runtime.exceptions import IBMNotAuthorizedError


@pytest.mark.parametrize(
    ("host", "allowed"),
    [
        *[(host, True) for host in ["127.0.0.1", "::1", "localhost", b"127.0.0.2"]],
        *[(host, False) for host in ["192.0.2.1", "0.0.0.0", "localhost.invalid", "", None]],
    ],
)
def test_the_guard_allows_loopback_alone(host, allowed):
    events = {
        "socket.getaddrinfo": (host, 443, 0, 0, 0),
        "socket.gethostbyname": (host,),
        "socket.getnameinfo": ((host, 443),),
        "socket.connect": (None, (host, 443)),
        "socket.sendto": (None, (host, 53)),
    }
    assert [objection(*event) is None for event in events.items()] == [allowed] * len(events)


def test_the_client_is_the_one_intended():
    is_oldest = qiskit_ibm_runtime.__version__.startswith("0.49.")
    assert is_oldest == (os.environ["CONFORMANCE_CLIENT"] == "oldest")


def test_a_bare_service_starts_without_warnings_over_a_saved_account(caplog, monkeypatch, tmp_path):
    saved = str(tmp_path / "account.json")
    elsewhere = os.environ["SHOTYARD_URL"] + "/none"
    QiskitRuntimeService.save_account("other", elsewhere, filename=saved, set_as_default=True)
    monkeypatch.setattr(logging.getLogger("qiskit_ibm_runtime"), "propagate", True)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for service in [QiskitRuntimeService(), QiskitRuntimeService(filename=saved)]:
            assert {"lab", "statevector"} < {backend.name for backend in service.backends()}
    assert [record for record in caplog.records if record.levelno >= logging.WARNING] == []


def test_a_revoked_key_stops_its_token(admin, monkeypatch):
    key = admin.json("POST", "/v1/keys", {"project": "revoked"})
    monkeypatch.setenv("QISKIT_IBM_TOKEN", key["key"])
    service = QiskitRuntimeService()
    assert service.jobs() == []
    admin.json("DELETE", f"/v1/keys/{key['id']}")
    with pytest.raises(IBMNotAuthorizedError, match="has been revoked, Error code: 401.{1,2}$"):
        service.jobs()
    with pytest.raises(InvalidAccountError):
        QiskitRuntimeService()
