"""Measurements in povm-toolbox's terms and in Shotyard's, and the toolbox's estimates.

Given a folder, it describes the cases and writes the toolbox's own shots there. Given "files" too,
it post-processes Shotyard's outcomes. Their headers are never read.
"""

import json
import sys
from pathlib import Path

import numpy as np
from povm_toolbox import library
from povm_toolbox.library.metadata import POVMMetadata, RPMMetadata
from povm_toolbox.post_processor import (
    POVMPostProcessor,
    dual_from_empirical_frequencies,
    dual_from_marginal_probabilities,
)
from povm_toolbox.quantum_info import ProductPOVM, SingleQubitPOVM
from povm_toolbox.sampler import POVMPubResult, POVMSampler
from qiskit import QuantumCircuit, qasm3
from qiskit.primitives import BitArray, DataBin, StatevectorSampler
from qiskit.quantum_info import Pauli, SparsePauliOp, Statevector

WIDTH = 3
OBSERVABLES = [
    {"IIX": 1},
    {"IYI": 1},
    {"ZII": 1},
    {"XIY": -2},
    {"YZX": 1},
    {"III": 0.4, "IIZ": 1.5, "IXY": -0.7, "ZYI": 0.3, "XZZ": 0.2},
]

BIAS = np.array([[0.5, 0.2, 0.3], [0.15, 0.6, 0.25], [0.3, 0.25, 0.45]])
EULER_ANGLES = np.array([[0.7, -0.4, 1.9], [2.2, 1.1, 0.3], [-1.0, 2.6, -0.8]])
RANDOM = np.random.default_rng(1)
#: For each qubit, the polar and azimuthal angles of five bases, and their chances.
DIRECTIONS = RANDOM.uniform(0, [np.pi, 2 * np.pi], (WIDTH, 5, 2))
CHANCES = RANDOM.dirichlet([6] * 5, WIDTH)
#: Near a SIC, so that the errors are small enough to show a wrong measurement.
DILATION = [0.75, 0.3, 0.38, 0.41, 0.33, 0.25, 0.5, 0.83] + RANDOM.uniform(-0.04, 0.04, (WIDTH, 8))


class Sic(library.DilationMeasurements):
    """The textbook tetrahedron, which the toolbox's eight parameters give only to a few digits."""

    def definition(self):
        others = [[1, np.sqrt(2) * np.exp(2j * np.pi * k / 3)] / np.sqrt(3) for k in range(3)]
        one = SingleQubitPOVM.from_vectors(np.array([[1, 0], *others]) / np.sqrt(2))
        return ProductPOVM.from_list([one] * WIDTH)


def lopsided():
    circuit = QuantumCircuit(WIDTH)
    for qubit, angles in enumerate([(0.9, 0.5, 0), (0.6, 2.1, 0), (1.9, -0.8, 0)]):
        circuit.u(*angles, qubit)
    circuit.cx(0, 1)
    circuit.cry(1.1, 1, 2)
    circuit.rx(0.5, 0)
    circuit.rx(-0.9, 1)
    return circuit


def projective_bases(qubit):
    theta, phi = DIRECTIONS[qubit].T
    vectors = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]).T
    return [{"vector": v, "weight": w} for v, w in zip(vectors, CHANCES[qubit], strict=True)]


def cases():
    """A name, to the toolbox's measurement and the program and input that mean the same."""
    dilation = library.DilationMeasurements(WIDTH, DILATION)
    effects = [
        [np.stack([op.data.real, op.data.imag], -1) for op in dilation.definition()[(q,)].operators]
        for q in range(WIDTH)
    ]
    unbiased = [
        {"type": "mub", "angles": angles, "bias": bias}
        for angles, bias in zip(EULER_ANGLES, BIAS, strict=True)
    ]
    return {
        "uniform shadows": (library.ClassicalShadows(WIDTH), "shadows", {}),
        "biased shadows": (
            library.LocallyBiasedClassicalShadows(WIDTH, BIAS),
            "shadows",
            {"bias": BIAS},
        ),
        "projective measurements": (
            library.RandomizedProjectiveMeasurements(WIDTH, CHANCES, DIRECTIONS.reshape(WIDTH, -1)),
            "povm",
            {"povm": [{"type": "projective", "bases": projective_bases(q)} for q in range(WIDTH)]},
        ),
        "mutually unbiased bases": (
            library.MutuallyUnbiasedBasesMeasurements(WIDTH, BIAS, EULER_ANGLES),
            "povm",
            {"povm": unbiased},
        ),
        "a SIC": (Sic(WIDTH, DILATION), "povm", {"povm": "sic"}),
        "another dilation": (
            dilation,
            "povm",
            {"povm": [{"type": "dilation", "effects": own} for own in effects]},
        ),
    }


def estimates(result):
    processor = POVMPostProcessor(result)
    duals = {
        "canonical": processor.dual,
        "empirical": dual_from_empirical_frequencies(processor),
        "marginals": dual_from_marginal_probabilities(processor.povm, Statevector(lopsided())),
    }
    found = {}
    for method, dual in duals.items():
        processor.dual = dual
        found[method] = [
            processor.get_expectation_value(SparsePauliOp.from_list(one.items()))
            for one in OBSERVABLES
        ]
    return found


def as_result(povm, path):
    with np.load(path) as file:
        choices = file["choices"].astype(int)
        bits = np.unpackbits(file["outcomes"][:, 0], axis=1, count=WIDTH, bitorder="little")
    if isinstance(povm, library.DilationMeasurements):
        # Effect 2 a + b: a is Shotyard's choice, and the toolbox's first three bits.
        bits, metadata = np.hstack([choices, bits]), POVMMetadata(povm, lopsided())
    else:
        metadata = RPMMetadata(povm, lopsided(), choices)
    register = BitArray.from_bool_array(bits.astype(bool), order="little")
    return POVMPubResult(DataBin(**{povm.classical_register_name: register}), metadata)


def sample_to_file(path, shots=1000):
    """Shotyard raises the error of a term that under 10 shots measure, so these must be enough."""
    sampler = POVMSampler(StatevectorSampler(seed=np.random.default_rng(3)))
    povm = library.LocallyBiasedClassicalShadows(WIDTH, BIAS, seed=2)
    result = sampler.run([lopsided()], shots=shots, povm=povm).result()[0]
    choices, bits = np.divmod(np.array(result.get_samples(), np.uint8), 2)
    axes = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    bases = [[{"vector": v, "weight": w} for v, w in zip(axes, own, strict=True)] for own in BIAS]
    measurement = {"kind": "bases", "bases": bases}
    header = dict(numQubits=WIDTH, settings=shots, shotsPerSetting=1, measurement=measurement)
    np.savez(path, header=to_json(header), choices=choices, outcomes=bits[:, None])
    return {"path": str(path), "estimates": estimates(result)}


def describe(folder):
    state = Statevector(lopsided())
    return {
        "circuit": qasm3.dumps(lopsided()),
        "observables": OBSERVABLES,
        "exact": [
            state.expectation_value(SparsePauliOp.from_list(one.items())).real
            for one in OBSERVABLES
        ],
        "marginals": [
            [state.expectation_value(Pauli(letter), [qubit]).real for letter in "XYZ"]
            for qubit in range(WIDTH)
        ],
        "jobs": {name: {"program": p, "input": given} for name, (_, p, given) in cases().items()},
        "sampled": sample_to_file(Path(folder) / "toolbox.npz"),
    }


def to_json(value):
    return json.dumps(value, default=np.ndarray.tolist)


request = json.load(sys.stdin)
if "files" in request:
    files = request["files"].items()
    print(to_json({name: estimates(as_result(cases()[name][0], path)) for name, path in files}))
else:
    print(to_json(describe(request["folder"])))
