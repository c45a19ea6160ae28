"""Qiskit's reference primitives on PUBs whose circuits are OpenQASM 3."""

import base64
import io
import json
import sys

import numpy as np
from qiskit import qasm3
from qiskit.primitives import BitArray, StatevectorEstimator, StatevectorSampler


def bound(pub):
    circuit = qasm3.loads(pub["circuit"])
    values = pub.get("parameters")
    if isinstance(values, dict):
        arrays = np.broadcast_arrays(*(values[p.name] for p in circuit.parameters))
        values = np.stack(arrays, axis=-1)
    return circuit, values


def estimate(pub):
    circuit, values = bound(pub)
    [result] = StatevectorEstimator().run([(circuit, pub["observables"], values)]).result()
    return {"shape": result.data.shape, "evs": np.ravel(result.data.evs).tolist()}


def counts_of(bits):
    return [bits.get_counts(place) for place in np.ndindex(bits.shape)]


def sample(pub, archive):
    """Qiskit's own shots, and what its BitArray makes of the arrays in the archive."""
    circuit, values = bound(pub)
    [result] = StatevectorSampler(seed=1).run([(circuit, values, pub["shots"])]).result()
    loaded = {r.name: BitArray(archive[f"pub0_{r.name}"], r.size) for r in circuit.cregs}
    return {
        "shape": result.data.shape,
        "registers": [{"name": n, "size": b.num_bits} for n, b in result.data.items()],
        "counts": counts_of(result.join_data()),
        "archiveCounts": counts_of(BitArray.concatenate_bits(list(loaded.values()))),
        "sameArrays": all(
            np.array_equal(archive[f"pub0_{name}"], bits.array)
            for name, bits in result.data.items()
        ),
    }


def answer(request):
    if "archive" not in request:
        return estimate(request["pub"])
    archive = np.load(io.BytesIO(base64.b64decode(request["archive"])))
    return sample(request["pub"], archive)


json.dump([answer(request) for request in json.load(sys.stdin)], sys.stdout)
