"""Kernels from Qiskit's states, and scikit-learn's predictions on a given kernel and code book."""

import json
import sys

import numpy as np
from qiskit import qasm3
from qiskit.circuit.library import zz_feature_map
from qiskit.quantum_info import Statevector
from sklearn.multiclass import OutputCodeClassifier
from sklearn.svm import SVC


class GivenCodeBook(np.random.RandomState):
    """OutputCodeClassifier takes its code book from one uniform draw."""

    def __init__(self, book: np.ndarray) -> None:
        super().__init__(0)
        self.book = book

    def uniform(self, size: tuple) -> np.ndarray:
        assert size == self.book.shape
        return (self.book + 1) / 2


def solve(case: dict) -> dict:
    rows, labels = case["rows"], case["labels"]
    size = len(labels)
    text = case.get("featureMap")
    circuit = qasm3.loads(text) if text else zz_feature_map(len(rows[0]))
    states = np.array([Statevector(circuit.assign_parameters(row)).data for row in rows])
    overlaps = np.abs(states.conj() @ states[:size].T) ** 2

    kernel = np.reshape(case["kernel"], (-1, size))
    if case.get("shots"):
        values, vectors = np.linalg.eigh(kernel[:size])
        kept = vectors[:, values > 0]
        kernel = kernel @ kept @ kept.T
    book = np.reshape(case["codeBook"], (len(set(labels)), -1))
    model = OutputCodeClassifier(
        SVC(kernel="precomputed", C=case["penalty"], tol=1e-10),
        code_size=case["codeSize"],
        random_state=GivenCodeBook(book),
    ).fit(kernel[:size], labels)
    assert np.array_equal(model.code_book_, book)
    decisions = [machine.decision_function(kernel[size:]) for machine in model.estimators_]
    return {
        "overlaps": overlaps.ravel().tolist(),
        "decisions": np.transpose(decisions).ravel().tolist(),
        "predictions": model.predict(kernel[size:]).tolist(),
    }


json.dump([solve(case) for case in json.load(sys.stdin)], sys.stdout)
