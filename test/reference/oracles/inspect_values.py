"""An `inspect` job on random inputs from Qiskit, with Qiskit's answer to each question."""

import json
import sys
from itertools import permutations, product

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit import quantum_info as qi
from qiskit.circuit.library import CXGate

rng = np.random.default_rng(9)
objects, cases = {}, []


def pairs(array):
    array = np.asarray(array, dtype=complex)
    return np.stack([array.real, array.imag], axis=-1).tolist()


def flat(array):
    return {"shape": list(np.shape(array)), "values": pairs(np.ravel(array))}


def terms(op):
    return [[label, pairs(coefficient)] for label, coefficient in op.to_list()]


def ask(kind, expected, **keys):
    if "target" in keys:
        keys["with"] = keys.pop("target")
    if not isinstance(expected, dict):
        expected = {"value": pairs(expected) if np.iscomplexobj(expected) else float(expected)}
    cases.append({"question": {"type": kind, **keys}, "expected": expected})


def give(name, kind, value, **source):
    objects[name] = {"type": kind, **source}
    return value


def state(name, value):
    key = "vector" if value.data.ndim == 1 else "matrix"
    return give(name, "state", value, **{key: pairs(value.data)})


def channel(name, value, form=qi.Choi):
    source = {"type": form.__name__.lower(), "data": pairs(form(value).data)}
    return give(name, "channel", qi.SuperOp(value), channel=source)


def dense(name, value):
    return give(name, "operator", value, matrix=pairs(value.data))


def pauli_sum(name, value):
    return give(name, "operator", value, terms=terms(value))


def random_sum(width, count):
    paulis = qi.random_pauli_list(width, count, seed=rng, phase=False)
    return qi.SparsePauliOp(paulis, rng.normal(size=count) + 1j * rng.normal(size=count))


def states():
    a, b, c = (state(name, qi.random_statevector(16, seed=rng)) for name in "abc")
    rho, sigma = (state(name, qi.random_density_matrix(16, seed=rng)) for name in ("rho", "sigma"))
    op = pauli_sum("op", random_sum(4, 9))
    small = dense("small", qi.random_hermitian(4, seed=rng))
    ask("amplitudes", flat(a.data), of="a")
    ask("matrix", flat(qi.DensityMatrix(a).data), of="a")
    for name, one in (("a", a), ("rho", rho)):
        ask("probabilities", {"values": one.probabilities([3, 0]).tolist()}, of=name, qubits=[3, 0])
        ask("partial-trace", flat(qi.partial_trace(one, [2, 0]).data), of=name, qubits=[2, 0])
        ask("purity", qi.purity(one).real, of=name)
        ask("entropy", qi.entropy(one), of=name)
        three = qi.partial_trace(one, [1])
        ask("purity", qi.purity(three).real, of=name, qubits=[0, 2, 3])
        ask("entropy", qi.entropy(three), of=name, qubits=[0, 2, 3])
        information = qi.mutual_information(qi.DensityMatrix(three.data, (2, 4)))
        ask("mutual-information", information, of=name, qubits=[0], otherQubits=[2, 3])
        ask("fidelity", qi.state_fidelity(one, b), of=name, target="b")
        ask("fidelity", qi.state_fidelity(one, sigma), of=name, target="sigma")
        ask("expectation", one.expectation_value(op), of=name, operator="op")
        value = one.expectation_value(small, [3, 1])
        ask("expectation", value, of=name, operator="small", qubits=[3, 1])

    for qubits in ([1], [0, 2], [0, 1, 3]):
        rest = [qubit for qubit in range(4) if qubit not in qubits]
        parts = qi.schmidt_decomposition(a, rest)
        products = [pairs(np.ravel(s * np.outer(u.data, v.data))) for s, u, v in parts]
        expected = {"coefficients": [s for s, _, _ in parts], "products": products}
        ask("schmidt", expected, of="a", qubits=qubits)
    cut = qi.Statevector(a.data, (2, 8))
    ask("concurrence", qi.concurrence(cut), of="a", qubits=[0])
    ask("entanglement-of-formation", qi.entanglement_of_formation(cut), of="a", qubits=[0])
    for i, weight in enumerate((0.05, 0.2, 0.9)):
        pure = qi.DensityMatrix(qi.random_statevector(4, seed=rng))
        pair = state(
            f"pair{i}", (1 - weight) * pure + weight * qi.random_density_matrix(4, seed=rng)
        )
        ask("concurrence", qi.concurrence(pair), of=f"pair{i}")
        ask("entanglement-of-formation", qi.entanglement_of_formation(pair), of=f"pair{i}")

    bra, ket = (0.3 - 0.7j) * a + 1.1 * b, 0.5j * b - 2 * c
    sums = {"bra": {"a": [0.3, -0.7], "b": 1.1}, "ket": {"b": [0, 0.5], "c": -2}}
    ask("overlap", bra.inner(ket), **sums)
    ask("matrix-element", np.vdot(bra.data, op.to_matrix() @ ket.data), operator="op", **sums)


def labels_and_tableaus():
    objects["label"] = {"type": "state", "label": "r0-1l+"}
    ask("amplitudes", flat(qi.Statevector.from_label("r0-1l+").data), of="label")
    objects["pauli"] = {"type": "operator", "label": "-iXYZ"}
    ask("matrix", flat(qi.Pauli("-iXYZ").to_matrix()), of="pauli")
    clifford = qi.random_clifford(3, seed=rng)
    stabilizers, destabilizers = clifford.to_labels(mode="S"), clifford.to_labels(mode="D")
    objects["stabilized"] = {"type": "state", "stabilizers": stabilizers}
    ask("matrix", flat(qi.DensityMatrix(clifford.to_circuit()).data), of="stabilized")
    give("clifford", "operator", None, stabilizers=stabilizers, destabilizers=destabilizers)
    ask("channel-form", flat(qi.PTM(clifford.to_operator()).data), of="clifford", form="ptm")


def circuits():
    error = qi.Kraus(qi.random_quantum_channel(4, rank=3, seed=rng))
    ideal, noisy = QuantumCircuit(3), QuantumCircuit(3)
    for qubits in ([0, 1], [2, 0], [1, 2]):
        angles = rng.uniform(0, 3, 4)
        for circuit in (ideal, noisy):
            circuit.u(*angles[:3], qubits[0])
            circuit.crx(angles[3], *qubits)
            circuit.append(CXGate(), qubits)
        noisy.append(error.to_instruction(), qubits)
    text = qasm3.dumps(ideal)
    give("pure", "state", None, circuit=text, ideal=True)
    give("mixed", "state", None, circuit=text)
    give("unitary", "operator", None, circuit=text, ideal=True)
    give("noisy", "channel", None, circuit=text)
    ask("amplitudes", flat(qi.Statevector(ideal).data), of="pure")
    ask("matrix", flat(qi.DensityMatrix(noisy).data), of="mixed")
    ask("matrix", flat(qi.Operator(ideal).data), of="unitary")
    ask("channel-form", flat(qi.SuperOp(noisy).data), of="noisy", form="superop")
    return {"gates": [{"on": ["cx"], "channel": {"type": "kraus", "data": pairs(error.data)}}]}


def channels():
    for form in (qi.Kraus, qi.Choi, qi.SuperOp, qi.Stinespring, qi.Chi, qi.PTM):
        name = form.__name__.lower()
        one = channel(name, qi.random_quantum_channel(4, rank=3, seed=rng), form)
        for other in (qi.Choi, qi.SuperOp, qi.Chi, qi.PTM):
            ask("channel-form", flat(other(one).data), of=name, form=other.__name__.lower())
        # Each Kraus operator has a free phase, so these are compared by their Choi matrix.
        for other, shape in (("kraus", [3, 4, 4]), ("stinespring", [12, 4])):
            expected = {"shape": shape, "choi": flat(qi.Choi(one).data)["values"]}
            ask("channel-form", expected, of=name, form=other)

    for size in (2, 4):
        e, f = (channel(f"{n}{size}", qi.random_quantum_channel(size, seed=rng)) for n in "ef")
        u, v = (dense(f"{n}{size}", qi.random_unitary(size, seed=rng)) for n in "uv")
        ask("process-fidelity", qi.process_fidelity(e, f), of=f"e{size}", target=f"f{size}")
        for kind in ("process-fidelity", "average-gate-fidelity", "gate-error"):
            formula = getattr(qi, kind.replace("-", "_"))
            ask(kind, formula(e), of=f"e{size}")
            ask(kind, formula(e, u), of=f"e{size}", target=f"u{size}")
            ask(kind, formula(v, u), of=f"v{size}", target=f"u{size}")
        ask("diamond-norm", qi.diamond_norm(e - f, eps=1e-7), of=f"e{size}", minus=f"f{size}")
        if size == 2:
            ask("diamond-norm", qi.diamond_norm(e - qi.SuperOp(u), eps=1e-7), of="e2", minus="u2")
            unphysical = channel("unphysical", qi.Choi(qi.random_hermitian(4, seed=rng).data))
            ask("diamond-norm", qi.diamond_norm(unphysical, eps=1e-7), of="unphysical")


def pauli_sums():
    p, q = pauli_sum("p", random_sum(3, 30)), pauli_sum("q", random_sum(3, 7))
    ask("simplify", {"terms": terms(p.simplify())}, of="p")
    ask("chop", {"terms": terms(p.chop(0.6))}, of="p", tolerance=0.6)
    ask("product", {"terms": terms(p.dot(q).simplify())}, of="p", target="q")
    ask("commutator", {"terms": terms(qi.commutator(p, q).simplify())}, of="p", target="q")
    matrix = dense("decomposed", qi.random_unitary(4, seed=rng))
    ask("simplify", {"terms": terms(qi.SparsePauliOp.from_operator(matrix))}, of="decomposed")
    groups = [terms(group) for group in p.simplify().group_commuting()]
    ask("groups", {"groups": groups}, of="p")
    # Ties are settled in another way, so only the number of groups is compared.
    count = len(p.simplify().group_commuting(qubit_wise=True))
    ask("groups", {"count": count, "terms": terms(p.simplify())}, of="p", qubitWise=True)


def symmetries():
    for i in range(4):
        # Z on two qubits commutes with every term, until a Clifford hides it.
        free = qi.random_pauli_list(3, 24, seed=rng, phase=False).to_labels()
        paulis = qi.PauliList(["".join(rng.choice(["I", "Z"], 2)) + label for label in free])
        hidden = paulis.evolve(qi.random_clifford(5, seed=rng))
        op = pauli_sum(f"symmetric{i}", qi.SparsePauliOp(hidden, rng.normal(size=24)).simplify())
        first, second = qi.Z2Symmetries.find_z2_symmetries(op).symmetries
        group = [pauli.to_label().lstrip("-i") for pauli in (first, second, first.dot(second))]
        ask("z2-symmetries", {"group": group}, of=f"symmetric{i}")
        spectra = {}
        for (g, h), (s, t) in product(permutations(group, 2), product((1, -1), repeat=2)):
            parity = s * qi.Pauli(g).to_matrix() + t * qi.Pauli(h).to_matrix()
            basis = np.linalg.eigh(parity)[1][:, -8:]
            energies = np.linalg.eigvalsh(basis.conj().T @ op.to_matrix() @ basis)
            spectra[f"{g},{h},{s},{t}"] = energies.tolist()
        ground = np.linalg.eigvalsh(op.to_matrix())[0]
        ask("taper", {"spectra": spectra, "ground": ground}, of=f"symmetric{i}")


def counts():
    p, q = ({f"{x:04b}": int(rng.integers(1, 99)) for x in rng.choice(16, 11)} for _ in range(2))
    give("countsP", "counts", None, counts=p)
    give("countsQ", "counts", None, counts=q)
    ask("hellinger-distance", qi.hellinger_distance(p, q), of="countsP", target="countsQ")
    ask("hellinger-fidelity", qi.hellinger_fidelity(p, q), of="countsP", target="countsQ")
    weights = np.array(list(p.values()))
    ask("shannon-entropy", qi.shannon_entropy(weights / weights.sum()), of="countsP")


noise = circuits()
for part in (states, labels_and_tableaus, channels, pauli_sums, symmetries, counts):
    part()
json.dump({"objects": objects, "noise": noise, "cases": cases}, sys.stdout)
