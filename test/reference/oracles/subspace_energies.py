"""The three lowest energies of a Fulqrum qubit file without X or Y, projected on bitstrings."""

import json
import lzma
import sys

import numpy as np

request = json.load(sys.stdin)
with lzma.open(request["file"]) as file:
    terms = json.load(file)["terms"]

masks = []
for symbols, qubits, _ in terms:
    bits = dict.fromkeys("Z01+-", 0)
    for symbol, qubit in zip(symbols, qubits, strict=True):
        bits[symbol] |= 1 << qubit
    masks.append((bits["Z"], bits["0"] | bits["+"], bits["1"] | bits["-"], bits["+"] | bits["-"]))
signs, empty, filled, flips = np.array(masks).T.copy()
tested = empty | filled
values = np.array([complex(*value) for _, _, value in terms])

basis = np.unique([int(bits, 2) for bits in request["bitstrings"]])
matrix = np.zeros((len(basis), len(basis)), complex)
for column, state in enumerate(basis):
    acting = np.flatnonzero(state & tested == filled)
    images = state ^ flips[acting]
    rows = np.searchsorted(basis, images) % len(basis)
    inside = basis[rows] == images
    entries = values[acting] * (-1.0) ** np.bitwise_count(state & signs[acting])
    np.add.at(matrix[:, column], rows[inside], entries[inside])
print(json.dumps(np.linalg.eigvalsh(matrix)[:3].tolist()))
