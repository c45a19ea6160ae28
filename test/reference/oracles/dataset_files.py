"""Writes RandomMeas.jl's layouts with NumPy, and reads Shotyard's files as the docs describe them.

Each answer has `found`: for each shot and qubit, the Bloch vector of the state that was found.
"""

import base64
import io
import itertools
import json
import sys
import zipfile

import numpy as np
from scipy.stats import unitary_group

PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
# Shares no factor with the lengths of the axes.
STRIDE = 7
TYPES = [("<i8", "<c16"), (">i4", ">c16"), ("u1", "<c8"), ("<f8", ">c8"), (">u2", "<c16")]


def found(unitaries, rows):
    """From the shapes (settings, qubits, 2, 2) and (settings, shots, qubits)."""
    vectors = np.einsum("uqsa,pab,uqsb->uqsp", unitaries, PAULIS, unitaries.conj()).real
    settings, _, qubits = np.indices(rows.shape)
    return vectors[settings, qubits, rows].ravel().tolist()


class Pipe(io.BytesIO):
    """Cannot seek, so that sizes follow each member in a data descriptor."""

    def seek(self, *_):
        raise OSError


def saved(arrays, save=np.savez, stream=io.BytesIO):
    file = stream()
    save(file, **arrays)
    return base64.b64encode(file.getvalue()).decode()


def save_zip64(file, **arrays):
    """With every size and offset in ZIP64 records, and NPY 3.0."""
    usual, zipfile.ZIP64_LIMIT = zipfile.ZIP64_LIMIT, 0
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), version=(3, 0))
    zipfile.ZIP64_LIMIT = usual


def write():
    random = np.random.default_rng(4)
    unitaries = unitary_group.rvs(2, 40, random_state=random).reshape(4, 10, 2, 2)
    rows = (random.random((4, 3, 10)) < 0.3).astype(int)
    header = {"numQubits": 10, "settings": 4, "shotsPerSetting": 3}
    header["measurement"] = {"kind": "unitaries"}
    saves = [np.savez, np.savez_compressed, save_zip64]
    cases = []
    for order, save, stream, (whole, complex_type) in itertools.product(
        "CF", saves, [io.BytesIO, Pipe], TYPES
    ):
        u = unitaries.astype(complex_type, order=order)
        inverted = (1 - rows).astype(bool if whole == "u1" else whole, order=order)
        older = (1 + rows).astype(whole, order=order)
        one_u, one_shots = (np.array(array[0], order=order) for array in (u, inverted))
        packed = np.packbits(rows, axis=-1, bitorder="little").astype(whole, order=order)
        layouts = [
            ({"N": 10, "measurement_results": inverted, "measurement_settings": u}, rows),
            ({"measurement_results": older, "local_unitaries": u}, rows),
            ({"measurement_results": one_shots, "local_unitaries": one_u}, rows[:1]),
            ({"basis_transformation": one_u}, rows[:1, :0]),
            ({"header": json.dumps(header), "outcomes": packed, "unitaries": u}, rows),
        ]
        for arrays, kept in layouts:
            shape = list(kept.shape)
            file = saved(arrays, save, stream)
            cases.append({"file": file, "shape": shape, "found": found(unitaries, kept)})
    return cases


def read(content):
    file = np.load(io.BytesIO(base64.b64decode(content)))
    members = {name: [str(file[name].dtype), list(file[name].shape)] for name in file.files}
    if "measurement_settings" in file:
        rows = 1 - file["measurement_results"]
        assert rows.shape == (file["NU"], file["NM"], file["N"])
        return {"members": members, "found": found(file["measurement_settings"], rows)}
    if "local_unitaries" in file:
        rows = 1 - file["measurement_results"][None]
        return {"members": members, "found": found(file["local_unitaries"][None], rows)}
    header = json.loads(file["header"].tobytes())
    rows = np.unpackbits(file["outcomes"], axis=-1, count=header["numQubits"], bitorder="little")
    if "unitaries" in file:
        return {"members": members, "found": found(file["unitaries"], rows)}
    bases = header["measurement"]["bases"]
    vectors = np.array([[bases[q][c]["vector"] for q, c in enumerate(s)] for s in file["choices"]])
    signed = (1 - 2.0 * rows)[..., None] * vectors[:, None]
    return {"members": members, "found": signed.ravel().tolist()}


def read_older(path):
    """A sample of the numbers, since there are 450,000."""
    file = np.load(path)
    return found(file["local_unitaries"], file["measurement_results"] - 1)[::STRIDE]


request = json.load(sys.stdin)
if request is None:
    json.dump(write(), sys.stdout)
elif "older" in request:
    json.dump(read_older(request["older"]), sys.stdout)
else:
    json.dump([read(content) for content in request["files"]], sys.stdout)
