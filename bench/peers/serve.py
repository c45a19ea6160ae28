"""Answers the benchmark driver's requests, a line of JSON for a line of JSON."""

import json
import sys
import time
from typing import Any

from contests import CONTESTS, Contest


def timed(contest: Contest, peer: str, setting: str) -> float:
    start = time.perf_counter()
    answer = contest.peers[peer][setting]()
    seconds = time.perf_counter() - start
    contest.judge(answer)
    return seconds


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        answer: Any = None
        if "load" in request:
            contest = CONTESTS[request["load"]]()
            settings = {peer: list(runs) for peer, runs in contest.peers.items()}
            answer = {"job": contest.job, "settings": settings}
        elif "peer" in request:
            answer = timed(contest, request["peer"], request["setting"])
        else:
            contest.judge(request["judge"])
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
