"""One run of a peer of ../subspace.ts. Imports and the reading of the request are not timed."""

import base64
import json
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

Request = dict[str, Any]


def run_fulqrum(request: Request) -> tuple[float, float]:
    """With its matrix stored, which is its quickest, and a start on the lowest diagonal entry."""
    import fulqrum
    from scipy.sparse.linalg import eigsh

    by_davidson = request["setting"].endswith("Davidson")
    if by_davidson:
        from pyscf.lib import davidson1

    hamiltonian = request["hamiltonian"]
    with tempfile.TemporaryDirectory() as folder:
        if "xz" in hamiltonian:
            file = Path(folder, "operator.json.xz")
            file.write_bytes(base64.b64decode(hamiltonian["xz"]))
            strings = [request["alpha"], request["beta"]]
            start = time.perf_counter()
            operator = fulqrum.QubitOperator.from_json(file)
            # The old format of the file loses this, and with it the quicker method for fermions.
            operator.set_type(2)
        else:
            strings = [request.pop("bitstrings").split()]
            start = time.perf_counter()
            operator = fulqrum.QubitOperator(len(strings[0][0]))
            for label, weight in hamiltonian.items():
                operator += fulqrum.QubitOperator.from_label(label, weight)
    subspace = fulqrum.Subspace(strings)
    del strings
    projected = fulqrum.SubspaceHamiltonian(operator, subspace)
    matrix = projected.to_csr_linearoperator_fast()
    diagonal = projected.diagonal_vector().real
    guess = np.zeros(len(diagonal), matrix.dtype)
    guess[diagonal.argmin()] = 1
    if by_davidson:
        _, (energy,), _ = davidson1(
            lambda vectors: [matrix.matvec(vector) for vector in vectors],
            guess,
            lambda residual, value, _: residual / (diagonal - value + 1e-3),
            tol=1e-8,
            tol_residual=request["tolerance"],
            max_cycle=1000,
            verbose=0,
        )
    else:
        (energy,), _ = eigsh(matrix, k=1, which="SA", tol=request["relative"], v0=guess)
    return time.perf_counter() - start, energy


def run_solve_qubit(request: Request) -> tuple[float, float]:
    """The second of two runs, since JAX compiles during the first."""
    from qiskit.quantum_info import SparsePauliOp
    from qiskit_addon_sqd.qubit import solve_qubit

    lines = request["bitstrings"].split()
    bits = np.frombuffer("".join(lines).encode(), np.uint8).reshape(len(lines), -1) == ord("1")
    operator = SparsePauliOp.from_list(request["hamiltonian"].items())
    for _ in range(2):
        start = time.perf_counter()
        (energy,), _ = solve_qubit(bits, operator, k=1, which="SA", tol=request["relative"])
    return time.perf_counter() - start, energy


def main() -> None:
    request = json.loads(sys.stdin.readline())
    run = run_solve_qubit if request["setting"] == "solve_qubit" else run_fulqrum
    seconds, energy = run(request)
    peak = 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    print(json.dumps({"seconds": seconds, "energy": float(energy), "bytes": peak}))


if __name__ == "__main__":
    main()
