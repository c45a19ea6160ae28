"""The heavy outputs of OpenQASM 3 circuits, from Qiskit's Statevector."""

import json
import sys

import numpy as np
from qiskit import qasm3
from qiskit.quantum_info import Statevector


def heavy_outputs(text: str) -> dict:
    probabilities = Statevector(qasm3.loads(text)).probabilities()
    heavy = np.flatnonzero(probabilities > np.median(probabilities))
    return {"heavy": heavy.tolist(), "probability": float(probabilities[heavy].sum())}


json.dump([heavy_outputs(text) for text in json.load(sys.stdin)], sys.stdout)
