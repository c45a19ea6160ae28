"""Writes circuits in every QPY version, with what Qiskit computes for each."""

import base64
import io
import json
import sys
import warnings

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qpy, transpile
from qiskit.circuit import (
    AnnotatedOperation,
    Clbit,
    ControlModifier,
    Duration,
    Gate,
    InverseModifier,
    Parameter,
    ParameterVector,
    PowerModifier,
)
from qiskit.circuit import library as lib
from qiskit.circuit.classical import expr, types
from qiskit.circuit.random import random_circuit
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import (
    Operator,
    Pauli,
    SparseObservable,
    SparsePauliOp,
    Statevector,
    random_clifford,
    random_hermitian,
    random_statevector,
    random_unitary,
)
from qiskit.synthesis import LieTrotter, SuzukiTrotter

warnings.simplefilter("ignore")
rng = np.random.default_rng(8)
a, b, c = Parameter("a"), Parameter("b"), Parameter("c")


def of(*gates, width=None):
    """The gates in turn, each on qubits drawn at random."""
    circuit = QuantumCircuit(width or max(gate.num_qubits for gate in gates))
    for gate in gates:
        circuit.append(gate, rng.permutation(circuit.num_qubits)[: gate.num_qubits].tolist())
    return circuit


def tilt():
    circuit = QuantumCircuit(2, name="my_tilt", global_phase=0.3 + b)
    circuit.ry(2 * a, 0)
    circuit.cx(0, 1)
    circuit.rx(a - b, 1)
    return circuit


def plain():
    return tilt().assign_parameters([0.4, 1.1]).to_gate()


def standard_gates():
    table = lib.get_standard_gate_name_mapping().values()
    for gate in (gate for gate in table if isinstance(gate, Gate)):
        angles = rng.uniform(-3, 3, len(gate.params)).tolist()
        yield gate.base_class(*angles)
        if getattr(gate, "num_ctrl_qubits", 0):
            yield gate.base_class(*angles, ctrl_state=gate.num_ctrl_qubits - 1)


def expressions():
    v = ParameterVector("θ", 12)
    names = [Parameter(name) for name in ("p10", "p2", "_x_10_", "_x_2_", "Z", "😀", "ﬁ")]
    circuit = QuantumCircuit(2, global_phase=Parameter("phase only") * 2 + v[7])
    angles = [
        *(2 - a, 2 / a, 2**a, a - 2, a / 3, a**2, a**b, -a, a - (b + 1), c / (a * b)),
        *((a + b) / (c - 3), (a * b) ** (b + c), a.sin() - b.cos(), (a / 2).tan(), a.arcsin()),
        *(b.arccos(), c.arctan(), a.exp(), b.log(), (a - 5).sign(), abs(a - 5), a.conjugate()),
        *(v[10] - v[2], v[11], (a * b).subs({a: c + v[1]}), (a + b).bind({a: 0.5}), *names),
        Parameter("cancels") * 0 + a,
    ]
    for i, angle in enumerate(angles):
        circuit.rx(angle, i % 2)
        circuit.ecr(0, 1)
    return circuit


def random_parametric(seed):
    circuit = random_circuit(4, 5, max_operands=4, seed=seed)
    circuit.compose(lib.efficient_su2(4, reps=1), inplace=True)
    return circuit


def unitary_cases():
    ising = SparsePauliOp(["XXI", "IYZ", "ZII", "III"], [0.7, -0.4, 1.3, 0.2])
    commuting = SparsePauliOp(["XXI", "YYI", "ZZZ", "IIZ", "III"], [0.7, -0.4, 1.3, 0.5, 0.2])
    projectors = SparseObservable.from_list([("+1Z", 0.3), ("rX0", 0.9), ("l-I", -0.6)])
    u1, u2 = (lib.UnitaryGate(random_unitary(2**n, seed=n)) for n in (1, 2))
    evolve = lib.PauliEvolutionGate
    nested = QuantumCircuit(3, name="outer")
    nested.append(tilt().to_gate({a: c, b: a}), [2, 0])
    nested.barrier()
    nested.append(tilt().to_instruction(), [1, 2])
    modifiers = [InverseModifier(), ControlModifier(2, ctrl_state=1), PowerModifier(3)]
    angles = rng.uniform(-3, 3, 4).tolist()
    mux = [random_unitary(2, seed=seed).data for seed in range(4)]
    linear = [[1, 1, 0, 1], [0, 0, 1, 1], [1, 0, 0, 1], [0, 1, 1, 0]]
    return {
        "standard gates": of(*standard_gates(), lib.C4XGate(ctrl_state=5), lib.C3XGate()),
        "expressions": expressions(),
        **{f"random {seed}": random_parametric(seed) for seed in range(3)},
        "transpiled": transpile(
            random_parametric(4),
            basis_gates=["rz", "sx", "x", "cz"],
            coupling_map=[[0, 1], [1, 2], [2, 3]],
            seed_transpiler=1,
        ),
        "nested definitions": of(nested.to_instruction(), plain().inverse()),
        "controlled": of(
            tilt().to_gate().control(2, ctrl_state=1, annotated=False),
            u1.control(2, ctrl_state=2, annotated=False),
            lib.CUGate(0.1, 0.2, 0.3, 0.4).control(1, annotated=False),
            lib.HGate().control(3, annotated=False),
        ),
        "annotated": of(
            AnnotatedOperation(plain(), modifiers),
            AnnotatedOperation(u2, [PowerModifier(0.3), ControlModifier(1, ctrl_state=0)]),
            AnnotatedOperation(AnnotatedOperation(lib.SXGate(), modifiers), InverseModifier()),
        ),
        "annotated with parameters": of(lib.RYGate(a).control(2, annotated=True)),
        "multi-controlled": of(
            lib.MCXGate(4, ctrl_state=6),
            lib.MCPhaseGate(a, 3, ctrl_state=3),
            lib.MCU1Gate(0.7, 3),
            lib.MCXGrayCode(5, ctrl_state=9),
            lib.MCMTGate(lib.RYGate(0.3), 2, 2),
        ),
        "recursive X": of(lib.MCXRecursive(5)),
        "unitaries": of(u1, u2, lib.UnitaryGate(random_unitary(8, seed=3).data.T)),
        "Fourier": of(lib.QFTGate(4), lib.QFTGate(3).inverse(), lib.QFT(3).to_gate()),
        "evolution": of(
            evolve(ising, a),
            evolve(ising, 0.8, synthesis=SuzukiTrotter(reps=2)),
            evolve([commuting, ising], 2 * b),
            AnnotatedOperation(evolve(commuting, 0.9), ControlModifier(1)),
        ),
        "evolution of projectors": of(
            evolve(projectors, a),
            evolve(commuting, b).control(1, ctrl_state=0),
            *(evolve(SparseObservable(label), 0.4) for label in ("+rY", "l-0", "1XZ")),
        ),
        "Hamiltonian": of(lib.HamiltonianGate(random_hermitian(4, seed=1), 0.7)),
        "multiplexers": of(
            lib.DiagonalGate(np.exp(1j * rng.uniform(-3, 3, 8)).tolist()),
            AnnotatedOperation(lib.DiagonalGate([1j, -1, 1, -1j]), ControlModifier(1)),
            *(gate(angles) for gate in (lib.UCRXGate, lib.UCRYGate, lib.UCRZGate)),
            lib.UCGate(mux),
            lib.UCRYGate(angles).inverse(),
        ),
        "permutation": of(lib.PermutationGate([2, 0, 3, 4, 1])),
        "linear function": of(lib.LinearFunction(linear)),
        "Cliffords": of(*(random_clifford(n, seed=n) for n in (1, 2, 3, 4, 4))),
        "small library gates": of(
            lib.PauliGate("XIYZ"),
            lib.RVGate(0.3, -0.5, 0.9),
            lib.MSGate(3, 0.4),
            lib.GraphStateGate([[0, 1, 0], [1, 0, 1], [0, 1, 0]]),
            lib.Isometry(random_unitary(4, seed=5).data, 0, 0),
        ),
        "Pauli rotation": of(lib.PauliProductRotationGate(Pauli("-XYZ"), a)),
        "product states": of(
            lib.StatePreparation("r-l+1"),
            lib.StatePreparation(6, 4),
            lib.StatePreparation("l+r").inverse(),
        ),
        "controlled preparation": of(
            lib.StatePreparation(random_statevector(4, seed=1)).control(1, annotated=False)
        ),
        "decomposed inverse preparation": of(
            lib.StatePreparation(random_statevector(8, seed=2)).inverse()
        ).decompose(),
    }


def state_cases():
    state = random_statevector(8, seed=6)
    wrapped = of(lib.StatePreparation(state)).to_gate()
    chain = QuantumCircuit(5)
    chain.ry(1.1, range(4))
    chain.append(lib.MCXVChain(3), range(5))
    return {
        "preparation": of(lib.StatePreparation(state), plain(), width=4),
        "preparation in a definition": of(wrapped, plain()),
        "initialize": of(lib.Initialize(state), plain()),
        "initialize by label": of(lib.Initialize("r-1"), plain()),
        "isometry": of(lib.Isometry(state.data, 0, 0)),
        "V chain": chain,
    }


def started(value=0b0110):
    """Four bits hold the value, and four qubits are free for the outcome."""
    q, given, out = QuantumRegister(8), ClassicalRegister(4, "given"), ClassicalRegister(4, "out")
    circuit = QuantumCircuit(q, given, out)
    circuit.x([4 + i for i in range(4) if value >> i & 1])
    circuit.measure(q[4:], given)
    return circuit, given, out


def branches(circuit, given, out):
    with circuit.if_test((given, 6)) as otherwise:
        circuit.x(0)
        with circuit.if_test((given[0], 1)) as inner:
            circuit.x(1)
        with inner:
            circuit.x(2)
    with otherwise:
        circuit.x(3)
    with circuit.if_test((given, 0)):
        circuit.x(1)


def switches(circuit, given, out):
    for target, qubit in ((given, 0), (expr.bit_xor(given, 15), 2)):
        with circuit.switch(target) as case:
            with case(0):
                circuit.x(3)
            with case(1, 6):
                circuit.x(qubit)
            with case(case.DEFAULT):
                circuit.x(qubit + 1)
    with circuit.switch(given[1]) as case, case(True):
        circuit.x(2)


def loops(circuit, given, out):
    with circuit.for_loop(range(7, 0, -3)) as i:
        circuit.rx(i * np.pi / 12, 0)
    with circuit.for_loop((2, 5, -1)) as i:
        circuit.rx(i * np.pi / 6, 1)
    with circuit.while_loop((out[2], 0)):
        circuit.x(2)
        circuit.measure(2, out[2])


def jumps(circuit, given, out):
    with circuit.for_loop(range(4)):
        circuit.x(0)
        with circuit.if_test((given[1], 1)):
            circuit.break_loop()
        circuit.x(1)
    with circuit.for_loop(range(3)):
        circuit.x(2)
        with circuit.if_test((given[2], 1)):
            circuit.continue_loop()
        circuit.x(3)


def variables(circuit, given, out):
    held = circuit.add_var("held", expr.bit_not(given))
    flag = circuit.add_var("flag", expr.less(held, 10))
    with circuit.if_test(expr.logic_and(flag, expr.logic_not(given[0]))):
        circuit.x(0)
        circuit.store(held, expr.bit_or(held, 2))
    with circuit.if_test(expr.equal(held, 11)):
        circuit.x(2)
    circuit.store(given[0], flag)


def arithmetic(circuit, given, out):
    tests = (
        expr.equal(expr.shift_left(given, 2), 8),
        expr.equal(expr.sub(given, 7), 15),
        expr.index(given, expr.div(given, 2)),
        expr.equal(expr.cast(expr.mul(given, 3), types.Uint(2)), 2),
    )
    for qubit, test in enumerate(tests):
        with circuit.if_test(test):
            circuit.x(qubit)
    circuit.store(expr.index(given, expr.shift_right(given, 1)), True)


def loop_variable(circuit, given, out):
    index = expr.Var.new("index", types.Uint(4))
    with circuit.for_loop(range(4), index), circuit.if_test(expr.index(given, index)):
        circuit.rx(np.pi / 2, 1)


def boxes(circuit, given, out):
    with circuit.box():
        circuit.x(1)
        circuit.delay(16, 1)
    with circuit.box(duration=40, unit="ns"):
        circuit.cx(1, 3)
        circuit.delay(expr.lift(Duration.ns(20)), 3)
    circuit.initialize([0, 0, 1, 0], [1, 2])


def pauli_measurement(circuit, given, out):
    circuit.h(7)
    circuit.append(lib.PauliProductMeasurement(Pauli("-XZ")), [4, 7], [given[0]])
    circuit.append(lib.PauliProductMeasurement(Pauli("XZ")), [4, 7], [given[1]])


def aliases(circuit, given, out):
    loose = Clbit()
    circuit.add_bits([loose])
    circuit.add_register(ClassicalRegister(name="mixed", bits=[out[3], given[1], out[0]]))
    circuit.measure(5, loose)
    with circuit.if_test((loose, 1)):
        circuit.x(3)


# Qiskit runs no dynamic circuit, so each outcome follows from the code: `out`, then `given`.
DYNAMIC = {
    branches: "0101 0110",
    switches: "1101 0110",
    loops: "0111 0110",
    jumps: "0101 0110",
    variables: "0101 0111",
    arithmetic: "1011 1110",
    loop_variable: "0010 0110",
    boxes: "1100 0110",
    pauli_measurement: "0000 0101",
    aliases: "011 1000 0110",
}


def refused_cases():
    state = random_statevector(4, seed=1)
    preparation = lib.StatePreparation(state)
    timed, stretched, floating = QuantumCircuit(1), QuantumCircuit(1), QuantumCircuit(1)
    timed.delay(3, unit="us")
    stretched.delay(stretched.add_stretch("gap"), 0)
    floating.add_var("real", 0.5)
    chain = SparsePauliOp.from_sparse_list(
        [(pair, [i, i + 1], 1) for i in range(10) for pair in ("XX", "ZZ")], 11
    )
    mux = [random_unitary(2, seed=seed).data for seed in (1, 2, 1, 2)]
    return {
        'instruction 1 \\("HalfAdderGate"\\).* not supported': of(plain(), lib.HalfAdderGate(1)),
        '"mystery" is not known': of(of(Gate("mystery", 1, [])).to_gate()),
        "unused or just reset": of(plain(), preparation),
        "inverse of a preparation": of(preparation.inverse()),
        "cannot be inverted, controlled": of(AnnotatedOperation(preparation, ControlModifier(1))),
        "join 11 qubits": of(lib.PauliEvolutionGate(chain)),
        "Choose a product formula": of(
            lib.PauliEvolutionGate(chain, synthesis=SuzukiTrotter(preserve_order=False))
        ),
        "has more than .* operations": of(
            lib.PauliEvolutionGate(chain, synthesis=SuzukiTrotter(order=40))
        ),
        "simplified UCGate": of(lib.UCGate(mux)),
        "unit of a delay": timed,
        "stretch": stretched,
        "type float": floating,
    }


# In older versions Qiskit fails to write these, or writes what it cannot read.
OLDEST = {"evolution of projectors": 17, "loop_variable": 17, "Pauli rotation": 17}


def files_of(*circuits, oldest=13):
    """By version, for each version that can hold the circuits."""
    files = {}
    for version in range(oldest, 19):
        file = io.BytesIO()
        try:
            qpy.dump(circuits, file, version=version)
        except qpy.UnsupportedFeatureForVersion:
            continue
        files[version] = base64.b64encode(file.getvalue()).decode()
    return files


def interleaved(array):
    return np.ascontiguousarray(array, complex).view(float).ravel().tolist()


def described(name, circuit, is_unitary):
    values = rng.uniform(0.1, 0.9, circuit.num_parameters).tolist()
    bound = circuit.assign_parameters(values)
    labels = ["".join(rng.choice(list("IXYZ"), circuit.num_qubits)) for _ in range(6)]
    observable = {label: float(rng.uniform(-1, 1)) for label in [*labels, "Z" * len(labels[0])]}
    pub = (circuit, observable, values)
    return {
        "name": name,
        "files": files_of(circuit, oldest=OLDEST.get(name, 13)),
        "parameters": [parameter.name for parameter in circuit.parameters],
        "values": values,
        "entries": interleaved(Operator(bound).data if is_unitary else Statevector(bound).data),
        "observable": observable,
        "mean": float(StatevectorEstimator().run([pub]).result()[0].data.evs),
    }


def wide_evolutions():
    """Too wide for a matrix. Two gates differ in their formulas alone."""
    terms = [(pair, [i, i + 1], rng.uniform(-1, 1)) for i in range(10) for pair in ("XY", "ZX")]
    chain = SparsePauliOp.from_sparse_list(terms, 11)
    circuit = QuantumCircuit(11)
    for qubit in range(11):
        circuit.u(*rng.uniform(0, 3, 3), qubit)
    for operator, time, synthesis in (
        (chain, a, LieTrotter(reps=3)),
        (chain, 0.9, SuzukiTrotter(order=4, reps=2)),
        ([chain[:7], chain[7:]], 0.8, SuzukiTrotter()),
        ([chain], 0.7, SuzukiTrotter()),
    ):
        circuit.append(lib.PauliEvolutionGate(operator, time, synthesis=synthesis), range(11))
    state = Statevector(circuit.decompose().assign_parameters([0.6]))
    labels = ["I" * (10 - qubit) + "XYZ"[qubit % 3] + "I" * qubit for qubit in range(11)]
    means = [state.expectation_value(Pauli(label)).real for label in labels]
    return {"files": files_of(circuit), "values": [0.6], "labels": labels, "means": means}


def dynamic(build, outcome):
    circuit, given, out = started()
    build(circuit, given, out)
    circuit.measure(range(4), out)
    return {
        "name": build.__name__,
        "files": files_of(circuit, oldest=OLDEST.get(build.__name__, 13)),
        "parameters": [parameter.name for parameter in circuit.parameters],
        "outcome": outcome,
    }


def main():
    unitaries = unitary_cases()
    json.dump(
        {
            "exact": [described(name, circuit, True) for name, circuit in unitaries.items()]
            + [described(name, circuit, False) for name, circuit in state_cases().items()],
            "dynamic": [dynamic(build, outcome) for build, outcome in DYNAMIC.items()],
            "refused": [
                {"message": message, "files": files_of(circuit)}
                for message, circuit in refused_cases().items()
            ],
            "wide": wide_evolutions(),
            "several": files_of(unitaries["transpiled"], unitaries["expressions"]),
        },
        sys.stdout,
    )


if __name__ == "__main__":
    main()
