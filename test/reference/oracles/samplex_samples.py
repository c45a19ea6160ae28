"""Samplexes that samplomatic builds, with their templates, logical operators and samples."""

import json
import sys

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter, ParameterVector
from qiskit.quantum_info import Operator, PauliLindbladMap
from samplomatic import ChangeBasis, InjectNoise, Twirl, build
from samplomatic.annotations import InjectLocalClifford
from samplomatic.distributions import HaarU2, UniformC1
from samplomatic.exceptions import SerializationError
from samplomatic.samplex import Samplex
from samplomatic.samplex.nodes import CollectTemplateValues, SliceRegisterNode, TwirlSamplingNode
from samplomatic.serialization import samplex_to_json
from samplomatic.ssv import SSV
from samplomatic.synths import RzSxSynth
from samplomatic.tensor_interface import TensorSpecification
from samplomatic.virtual_registers import VirtualType

# Eleven, so that x[10] must sort after x[2].
X = ParameterVector("x", 11)
A = Parameter("a")


def dress(circuit, first):
    for qubit in range(3):
        circuit.rz(X[first + qubit] * 2 + A, qubit)
        circuit.sx(qubit)
        circuit.rx((X[10] - qubit).sin(), qubit)
    circuit.h(1)
    circuit.rz(0.37, 2)


def layers(group, gates, synth="rzsx", ending="empty"):
    circuit = QuantumCircuit(3, 3 if ending == "measure" else 0)
    circuit.rx(A / 3, 0)
    for layer, (gate, *qubits) in enumerate(gates):
        with circuit.box([Twirl(group, decomposition=synth)]):
            dress(circuit, 2 * layer)
            getattr(circuit, gate)(*qubits)
    if ending == "measure":
        with circuit.box([Twirl(decomposition=synth)]):
            dress(circuit, 1)
            circuit.measure([0, 1, 2], [2, 0, 1])
    else:
        # This twirl goes back through the last layer, and not every Pauli can pass an rzz.
        last = "phase" if group == "local_pauli" else "pauli"
        with circuit.box([Twirl(last, dressing="right", decomposition=synth)]):
            dress(circuit, 1)
    return circuit


def right_dressed():
    circuit = QuantumCircuit(3)
    with circuit.box([Twirl()]):
        dress(circuit, 0)
        circuit.cx(2, 0)
    # Gates outside a box are passed by the virtual gates.
    circuit.h(0)
    circuit.ecr(0, 1)
    with circuit.box([Twirl(dressing="right")]):
        circuit.cx(1, 2)
        dress(circuit, 3)
    return circuit


def measured_midway():
    circuit = QuantumCircuit(3, 3)
    with circuit.box([Twirl()]):
        dress(circuit, 0)
        circuit.cx(2, 0)
    with circuit.box([Twirl(dressing="right")]):
        circuit.measure([0, 1, 2], [2, 0, 1])
        dress(circuit, 4)
    return circuit


def bases(synth):
    circuit = QuantumCircuit(3)
    with circuit.box([ChangeBasis(synth, mode="prepare", ref="start")]):
        dress(circuit, 0)
        circuit.cx(2, 0)
    with circuit.box([InjectLocalClifford("middle", synth)]):
        dress(circuit, 3)
        circuit.cz(0, 1)
    circuit.rzz(X[9] * A, 1, 2)
    with circuit.box([InjectLocalClifford("bare", synth)]):
        circuit.noop(range(3))
    with circuit.box([ChangeBasis(synth, ref="end", dressing="right")]):
        dress(circuit, 6)
    return circuit


def noisy():
    circuit = QuantumCircuit(3)
    with circuit.box([Twirl(), InjectNoise("layer", "knob", site="after")]):
        dress(circuit, 0)
        circuit.cx(2, 0)
    with circuit.box([Twirl(dressing="right")]):
        circuit.noop(range(3))
    return circuit


def undone(distribution):
    """No annotation gives these twirls. Each qubit gets a random gate, and then its inverse."""
    template = QuantumCircuit(3)
    angles = iter(ParameterVector("p", 18))
    samplex = Samplex()
    samplex.add_output(
        TensorSpecification("parameter_values", ("num_randomizations", 18), np.float32)
    )
    twirl = samplex.add_node(TwirlSamplingNode("lhs", "rhs", distribution))
    kind, u2 = distribution.register_type, VirtualType.U2
    for side, name in enumerate(["lhs", "rhs"]):
        for qubit in template.qubits:
            for instruction in RzSxSynth().make_template([qubit], angles):
                template.append(instruction)
        places = 9 * side + np.arange(9).reshape(3, 3)
        turn = samplex.add_node(SliceRegisterNode(kind, u2, name, f"{name}_u2", [2, 1, 0]))
        collect = CollectTemplateValues(
            "parameter_values", places, f"{name}_u2", u2, [2, 1, 0], RzSxSynth()
        )
        samplex.add_edge(twirl, turn)
        samplex.add_edge(turn, samplex.add_node(collect))
    return template, samplex.finalize()


def gates_of(circuit):
    """Without boxes, barriers and measurements."""
    flat = QuantumCircuit(circuit.qubits)
    for instruction in circuit:
        if instruction.name == "box":
            flat.compose(gates_of(instruction.operation.body), instruction.qubits, inplace=True)
        elif instruction.name not in ("measure", "barrier"):
            flat.append(instruction)
    return flat


def texts_of(samplex):
    texts = {}
    for version in range(1, SSV + 1):
        try:
            texts[version] = samplex_to_json(samplex, ssv=version)
        except SerializationError:
            assert version < SSV
    return texts


def case(circuit, count, arguments=None, built=None):
    template, samplex = built or build(circuit)
    values = np.random.default_rng(3).uniform(-2, 2, circuit.num_parameters)
    inputs = {
        name: PauliLindbladMap.from_sparse_list([tuple(term) for term in given["terms"]], 3)
        if isinstance(given, dict)
        else given
        for name, given in (arguments or {}).items()
    }
    if len(values):
        inputs["parameter_values"] = values
    drawn = dict(samplex.sample(inputs, num_randomizations=count, rng=5, max_workers=1))
    angles = drawn.pop("parameter_values").astype(float).round(7)
    bits = [np.zeros((count, 0)), *(output.reshape(count, -1) for output in drawn.values())]
    logical = Operator(gates_of(circuit).assign_parameters(values)).data
    return {
        "texts": texts_of(samplex),
        "template": qasm3.dumps(gates_of(template)),
        "parameters": values.tolist(),
        "arguments": arguments or {},
        "logical": np.stack([logical.real, logical.imag], axis=-1).tolist(),
        "outputs": list(drawn),
        "values": angles.tolist(),
        "bits": np.hstack(bits).astype(int).tolist(),
    }


def main():
    request = json.load(sys.stdin)
    count = request["count"]
    cliffords = [("cx", 2, 0), ("ecr", 1, 2), ("cz", 0, 1)]
    twirled = {
        "pauli": layers("pauli", cliffords),
        "rzrx": layers("pauli", cliffords, "rzrx"),
        "measured": layers("pauli", cliffords[:2], ending="measure"),
        "balanced": layers("balanced_pauli", cliffords[:2]),
        "local-c1": layers("local_c1", cliffords),
        "local-pauli": layers("local_pauli", [("rzz", A * 0.7, 2, 1)]),
        "phase": layers("phase", [("cz", 2, 1)]),
        "right-dressed": right_dressed(),
        "measured-midway": measured_midway(),
    }
    cases = {name: case(circuit, count) for name, circuit in twirled.items()}
    cases["c1"] = case(QuantumCircuit(3), count, built=undone(UniformC1(3)))
    cases["haar"] = case(QuantumCircuit(3), count, built=undone(HaarU2(3)))
    cases["noise"] = case(noisy(), count, request["noise"])
    for synth in ("rzsx", "rzrx"):
        circuit = bases(synth)
        built = build(circuit)
        for index, given in enumerate(request["bases"]):
            cases[f"bases-{synth}-{index}"] = case(circuit, 1, given, built)
    print(json.dumps(cases))


main()
