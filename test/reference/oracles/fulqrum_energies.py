"""The three lowest energies of a qubit operator's file on some bitstrings, by Fulqrum.

It needs bench/peers/subspace-requirements.txt, so ../subspace.spec.ts records its answer.
"""

import json
import sys
from pathlib import Path

import fulqrum
import numpy as np

request = json.load(sys.stdin)
operator = fulqrum.QubitOperator.from_json(Path(request["file"]))
subspace = fulqrum.Subspace([sorted(set(request["bitstrings"]))])
matrix = fulqrum.SubspaceHamiltonian(operator, subspace).to_csr_linearoperator_fast()
columns = [matrix.matvec(unit) for unit in np.eye(matrix.shape[0], dtype=matrix.dtype)]
print(json.dumps(np.linalg.eigvalsh(np.array(columns))[:3].tolist()))
