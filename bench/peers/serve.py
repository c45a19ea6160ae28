"""Answers the benchmark driver's requests, a line of JSON for a line of JSON."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import backpropagation
import noiseless
import noisy_and_wide
import shadows
import workloads
from contest import Contest, Scaled

CONTESTS: dict[str, Callable[[], Contest]] = {
    "quantum-volume": lambda: noiseless.sampling(workloads.quantum_volume(24)),
    "qft": lambda: noiseless.sampling(workloads.qft(26)),
    "ising": lambda: noiseless.sampling(workloads.ising(24)),
    "sweep": noiseless.sweep,
    "density-matrix": noisy_and_wide.density_matrix,
    "trajectories": noisy_and_wide.trajectories,
    "clifford": noisy_and_wide.clifford,
    "mps": noisy_and_wide.mps,
    "shadows": shadows.against_toolbox,
    "analyze": shadows.against_numpy,
    "obp": backpropagation.heisenberg,
}


def timed(contest: Contest, peer: str, setting: str) -> float:
    start = time.perf_counter()
    answer = contest.peers[peer][setting]()
    seconds = time.perf_counter() - start
    if isinstance(answer, Scaled):
        answer, seconds = answer.answer, answer.seconds
    contest.judge(answer)
    return seconds


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        answer: Any = None
        if "load" in request:
            contest = CONTESTS[request["load"]]()
            settings = {peer: list(runs) for peer, runs in contest.peers.items()}
            answer = {
                "job": contest.job,
                "settings": settings,
                "once": contest.once,
                "format": contest.format,
            }
        elif "peer" in request:
            answer = timed(contest, request["peer"], request["setting"])
        elif "receive" in request and contest.receive:
            contest.receive(request["receive"])
        else:
            contest.judge(request["judge"])
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
