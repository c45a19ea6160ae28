"""Three ways to estimate Pauli strings from uniform shadows in plain NumPy.

Each takes `bases` (0, 1, 2 for Z, X, Y) and `bits`, both shots x qubits, and lays them out as it
likes, untimed. It returns a function that gives a string's matching shots and their sum of signs.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np

Tally = Callable[[list[int], list[int]], tuple[int, int]]


def gathered_columns(bases: np.ndarray, bits: np.ndarray) -> Tally:
    signs = 1 - 2 * bits.astype(np.int8)

    def tally(qubits: list[int], wanted: list[int]) -> tuple[int, int]:
        matching = (bases[:, qubits] == np.array(wanted, np.uint8)).all(axis=1)
        values = signs[:, qubits].prod(axis=1, dtype=np.int8) * matching
        return int(np.count_nonzero(matching)), int(values.sum(dtype=np.int32))

    return tally


def int8_tables(bases: np.ndarray, bits: np.ndarray) -> Tally:
    """For each basis and qubit, a row of the shots' signs, with 0 where the basis was another."""
    signs = 1 - 2 * bits.astype(np.int8)
    tables = [np.ascontiguousarray((signs * (bases == basis)).T) for basis in range(3)]

    def tally(qubits: list[int], wanted: list[int]) -> tuple[int, int]:
        values = reduce(np.multiply, (tables[b][q] for q, b in zip(qubits, wanted, strict=True)))
        count = int(np.count_nonzero(values))
        return count, count - 2 * int(np.count_nonzero(values < 0))

    return tally


def bit_planes(bases: np.ndarray, bits: np.ndarray) -> Tally:
    """Shotyard's own method: a word holds one bit of 64 shots. Their number is a multiple of 64."""

    def planes(flags: np.ndarray) -> np.ndarray:
        return np.packbits(np.ascontiguousarray(flags.T), axis=1).view(np.uint64)

    masks, outcomes = [planes(bases == basis) for basis in range(3)], planes(bits)

    def ones(words: np.ndarray) -> int:
        return int(np.bitwise_count(words).sum(dtype=np.uint32))

    def tally(qubits: list[int], wanted: list[int]) -> tuple[int, int]:
        own = (masks[b][q] for q, b in zip(qubits, wanted, strict=True))
        matching = reduce(np.bitwise_and, own)
        odd = reduce(np.bitwise_xor, (outcomes[qubit] for qubit in qubits))
        count = ones(matching)
        return count, count - 2 * ones(matching & odd)

    return tally


def estimates(tally: Tally, strings: list[tuple[str, list[int]]], shots: int) -> np.ndarray:
    """A value and a standard error for each string."""
    counts, totals = np.array(
        [tally(qubits, ["ZXY".index(one) for one in letters]) for letters, qubits in strings]
    ).T
    scales = 3.0 ** np.array([len(qubits) for _, qubits in strings])
    values = scales * totals / shots
    errors = np.sqrt((scales**2 * counts / shots - values**2) / (shots - 1))
    return np.column_stack([values, errors])
