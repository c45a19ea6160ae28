"""Fixtures for every case, and the report that qiskit.spec.ts reads."""

import loopback_only  # isort: split

import json
import os
from pathlib import Path

import pytest
from qiskit_ibm_runtime import QiskitRuntimeService
from rest import Rest

failures: dict[str, str | None] = {}


@pytest.fixture(scope="session")
def service():
    return QiskitRuntimeService()


@pytest.fixture(scope="session")
def lab(service):
    """The emulated device: a noisy line of five qubits that runs dynamic circuits."""
    return service.backend("lab")


@pytest.fixture(scope="session")
def rest():
    """Plain HTTP, with the same key as `service`."""
    return Rest(os.environ["SHOTYARD_KEY"])


@pytest.fixture(scope="session")
def admin():
    return Rest(os.environ["SHOTYARD_ADMIN_KEY"])


@pytest.fixture(autouse=True)
def stays_on_loopback():
    yield
    refused, loopback_only.refused[:] = list(loopback_only.refused), []
    assert refused == []


def pytest_addoption(parser):
    parser.addoption("--cases", help="where to write the outcome of each case, as JSON")


def pytest_collection_modifyitems(items):
    client = os.environ["CONFORMANCE_CLIENT"]
    items[:] = [
        it for it in items if all(mark.args == (client,) for mark in it.iter_markers("only"))
    ]


def pytest_collectreport(report):
    if not report.passed:
        failures[report.nodeid] = report.longreprtext


def pytest_runtest_logreport(report):
    """A case that is skipped has failed."""
    if failures.get(report.nodeid) is None:
        failures[report.nodeid] = None if report.passed else report.longreprtext


def pytest_sessionfinish(session, exitstatus):
    if exitstatus not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        failures["pytest"] = f"It ended with the status {exitstatus}."
    if path := session.config.getoption("--cases"):
        cases = [{"name": name, "failure": failure} for name, failure in failures.items()]
        Path(path).write_text(json.dumps(cases))
