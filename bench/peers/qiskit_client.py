"""Runs the sweep for qiskit-client.ts, a line of JSON for a line of JSON."""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parents[2] / "test" / "conformance"))

import loopback_only  # noqa: F401, I001
import numpy as np
import requests
import workloads
from qiskit_ibm_runtime import EstimatorV2, QiskitRuntimeService

PUB = CIRCUIT, OBSERVABLE, VALUES = workloads.sweep()


class Stopwatch:
    """Adds up the time of all HTTP requests, from an encoded body to an undecoded answer."""

    def __init__(self) -> None:
        self.seconds = self.last_end = 0.0
        send = requests.Session.send

        def timed_send(*arguments: Any, **options: Any) -> requests.Response:
            start = time.perf_counter()
            try:
                return send(*arguments, **options)
            finally:
                self.last_end = time.perf_counter()
                self.seconds += self.last_end - start

        requests.Session.send = timed_send


def main() -> None:
    asked = json.loads(input())
    os.environ.update(asked["environment"])
    estimator = EstimatorV2(QiskitRuntimeService().backend("statevector"))
    stopwatch, session = Stopwatch(), requests.Session()
    session.headers["Authorization"] = f"Bearer {asked['key']}"
    jobs = f"{asked['url']}/v1/jobs"
    pub = {
        "circuit": workloads.to_json(CIRCUIT),
        "observables": {label: weight.real for label, weight in OBSERVABLE.to_list()},
        "parameters": VALUES.tolist(),
    }
    document = {"program": "estimator", "backend": "statevector", "input": {"pubs": [pub]}}

    def through_v1() -> Any:
        job = session.post(f"{jobs}?wait=60", json=document).json()
        return session.get(f"{jobs}/{job['id']}/result").json()["pubs"][0]["evs"]

    def through_client(polls: bool) -> Any:
        job = estimator.run([PUB])
        if not polls:
            # The job is already running, so the time between these requests counts too.
            stopwatch.seconds += time.perf_counter() - stopwatch.last_end
            session.get(f"{jobs}/{job.job_id()}?wait=60").raise_for_status()
        return job.result()[0].data.evs

    due = through_v1()
    print("null", flush=True)
    for line in sys.stdin:
        way = json.loads(line)["way"]
        stopwatch.seconds, start = 0, time.perf_counter()
        found = through_v1() if way == "v1" else through_client(polls=way == "polling")
        seconds = time.perf_counter() - start if way == "polling" else stopwatch.seconds
        np.testing.assert_allclose(found, due, rtol=0, atol=1e-10)
        print(seconds, flush=True)


if __name__ == "__main__":
    main()
