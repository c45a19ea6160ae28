"""Qiskit's transpiler on the circuits that the driver names, and the judge of both compilers."""

import json
import math
import statistics
import sys
import time
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, PassManager, generate_preset_pass_manager

BASIS = ["rz", "sx", "x", "cz"]
#: Lattices of 115, 291 and 519 qubits. A circuit gets the smallest that holds it.
LATTICES = [CouplingMap.from_heavy_hex(distance) for distance in (7, 11, 15)]
SEEDS = (1, 2, 3)
#: A circuit that takes longer than this is compiled once.
REPEAT_SECONDS = 2
#: Amplitudes times gates, for a circuit to be checked by simulation.
MOST_WORK = 3e8

pass_managers: dict[tuple[int, int], PassManager] = {}


def load(path: str) -> QuantumCircuit:
    return qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def entanglers(circuit: QuantumCircuit) -> int:
    total = 0
    for instruction in circuit.data:
        total += instruction.name == "cz"
        if instruction.is_control_flow():
            total += sum(entanglers(block) for block in instruction.operation.blocks)
    return total


def transpile(path: str) -> dict[str, Any]:
    """The medians over the seeds. Reading the file and building the passes are not timed."""
    circuit = load(path)
    lattice = next(each for each in LATTICES if each.size() >= circuit.num_qubits)
    counts, times = [], []
    for seed in SEEDS:
        key = (lattice.size(), seed)
        if key not in pass_managers:
            pass_managers[key] = generate_preset_pass_manager(
                2, basis_gates=[*BASIS, "if_else"], coupling_map=lattice, seed_transpiler=seed
            )
        start = time.perf_counter()
        compiled = pass_managers[key].run(circuit)
        times.append(time.perf_counter() - start)
        counts.append(entanglers(compiled))
        if times[-1] > REPEAT_SECONDS:
            break
    return {
        "target": {"basisGates": BASIS, "couplingMap": list(lattice.get_edges())},
        "count": statistics.median(counts),
        "seconds": statistics.median(times),
    }


def gates_on(circuit: QuantumCircuit, qubits: list[int]) -> QuantumCircuit:
    narrow = QuantumCircuit(len(qubits))
    for instruction in circuit.data:
        if instruction.name not in ("measure", "barrier"):
            places = [qubits.index(circuit.find_bit(q).index) for q in instruction.qubits]
            narrow.append(instruction.operation, places)
    return narrow


def is_unitary_then_measured(circuit: QuantumCircuit) -> bool:
    names = set(circuit.remove_final_measurements(inplace=False).count_ops())
    return not names & {"measure", "reset", "if_else"}


def readout(circuit: QuantumCircuit) -> dict[int, int]:
    return {
        circuit.find_bit(each.clbits[0]).index: circuit.find_bit(each.qubits[0]).index
        for each in circuit.data
        if each.name == "measure"
    }


def judge(path: str, text: str, used: list[int], initial: list[int], final: list[int]) -> bool:
    """Compares the states made from a random product state. False if that is out of reach."""
    original = load(path)
    qubits = sorted({*used, *initial, *final})
    if 2 ** len(qubits) * text.count("\n") > MOST_WORK or not is_unitary_then_measured(original):
        return False
    compiled = qasm3.loads(text)
    if readout(compiled) != {bit: final[qubit] for bit, qubit in readout(original).items()}:
        raise ValueError(f"{path}: the bits do not follow the layout.")
    start = QuantumCircuit(original.num_qubits)
    for qubit, angles in enumerate(np.random.default_rng(1).uniform(0, math.tau, (len(final), 3))):
        start.u(*angles, qubit)
    blank = QuantumCircuit(len(qubits))
    whole = start.compose(gates_on(original, list(range(original.num_qubits))))
    expected = Statevector(blank.compose(whole, [qubits.index(q) for q in final]))
    prepared = blank.compose(start, [qubits.index(q) for q in initial])
    found = Statevector(prepared.compose(gates_on(compiled, qubits)))
    if abs(abs(expected.inner(found)) - 1) > 1e-10:
        raise ValueError(f"{path}: the compiled circuit makes another state.")
    return True


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        answer = judge(**request) if "text" in request else transpile(request["path"])
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
