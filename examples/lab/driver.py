"""A driver to start from. It simulates three qubits: replace DEVICE and `execute` with yours."""

import cmath
import json
import math
import random
import sys
from typing import Any

DEVICE = {
    "description": "The template driver: a simulation, not hardware.",
    "numQubits": 3,
    "basisGates": ["rx", "rz", "cx"],
    "couplingMap": [[0, 1], [1, 2]],
}


def execute(circuit: dict[str, Any]) -> list[str]:
    """One bitstring for each shot, in the order taken. Bit 0 is the rightmost character."""
    state = [1 + 0j] + [0j] * (2 ** circuit["numQubits"] - 1)
    measured = {}
    for op in circuit["operations"]:
        gate, masks = op["gate"], [1 << qubit for qubit in op["qubits"]]
        if gate == "rx":  # exp(-i angle X / 2), in radians
            cos, sin = math.cos(op["params"][0] / 2), math.sin(op["params"][0] / 2)
            state = [cos * a - 1j * sin * state[i ^ masks[0]] for i, a in enumerate(state)]
        elif gate == "rz":  # exp(-i angle Z / 2), up to a global phase
            phase = cmath.exp(1j * op["params"][0])
            state = [phase * a if i & masks[0] else a for i, a in enumerate(state)]
        elif gate == "cx":  # the control comes first
            state = [state[i ^ masks[1]] if i & masks[0] else a for i, a in enumerate(state)]
        elif gate == "measure":  # these come last
            measured[op["bit"]] = masks[0]
        elif gate != "barrier":
            raise ValueError(f"This device has no gate {gate}.")
    drawn = random.choices(range(len(state)), [abs(a) ** 2 for a in state], k=circuit["shots"])
    bits = range(circuit["numBits"] - 1, -1, -1)
    return ["".join("1" if i & measured[bit] else "0" for bit in bits) for i in drawn]


answers, sys.stdout = sys.stdout, sys.stderr  # so that print() goes to the agent's log
for line in sys.stdin:  # an exception fails the run with its traceback, and restarts the driver
    request = json.loads(line)
    if request["type"] == "describe":
        print(json.dumps({"id": request["id"], "device": DEVICE}), file=answers, flush=True)
    elif request["type"] == "run":
        shots = [execute(circuit) for circuit in request["circuits"]]
        print(json.dumps({"id": request["id"], "shots": shots}), file=answers, flush=True)
