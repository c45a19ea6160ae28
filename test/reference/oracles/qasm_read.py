"""What Qiskit reads from OpenQASM: the operations of version 2 files, or the operators of texts."""

import json
import sys

import numpy as np
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Operator


def describe(circuit: QuantumCircuit, qubits: list[int], bits: list[int]) -> list[list]:
    """Each operation as [name, qubits and bits, angles]; a condition comes before its body."""
    rows = []
    for instruction in circuit.data:
        operation = instruction.operation
        on_qubits = [qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
        on_bits = [bits[circuit.find_bit(bit).index] for bit in instruction.clbits]
        if operation.name == "if_else":
            register, value = operation.condition
            rows.append(["if", [bits[circuit.find_bit(bit).index] for bit in register], [value]])
            rows += describe(operation.blocks[0], on_qubits, on_bits)
        else:
            rows.append([operation.name, on_qubits + on_bits, list(map(float, operation.params))])
    return rows


def read_file(path: str) -> dict:
    try:
        circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    except qasm2.QASM2ParseError as error:
        return {"line": int(error.message.split(":")[1].split(",")[0])}
    qubits, bits = list(range(circuit.num_qubits)), list(range(circuit.num_clbits))
    return {
        "numQubits": circuit.num_qubits,
        "registers": [[register.name, register.size] for register in circuit.cregs],
        "operations": describe(circuit, qubits, bits),
    }


def load(text: str) -> QuantumCircuit:
    if text.startswith("OPENQASM 3"):
        return qasm3.loads(text)
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def operator_of(circuit: QuantumCircuit, values: list[float]) -> list[float]:
    bound = circuit.assign_parameters(values[: circuit.num_parameters])
    return np.ascontiguousarray(Operator(bound).data).view(float).ravel().tolist()


def operations_of(circuit: QuantumCircuit) -> list[str]:
    """An outline of a dynamic circuit."""
    lines = []
    for instruction in circuit.data:
        operation = instruction.operation
        if hasattr(operation, "blocks"):
            target, value = operation.condition
            tested = getattr(target, "name", None) or circuit.find_bit(target).index
            lines.append(f"{operation.name} {tested} {int(value)}")
            for block in operation.blocks:
                lines += [*operations_of(block), "end"]
        elif operation.name == "delay":
            lines.append(f"delay {operation.params[0]} {operation.unit}")
        else:
            lines.append(operation.name)
    return lines


if __name__ == "__main__":
    request = json.load(sys.stdin)
    answer = [read_file(path) for path in request.get("files", [])]
    answer += [operator_of(load(text), request["values"]) for text in request.get("texts", [])]
    answer += [operations_of(load(text)) for text in request.get("outlines", [])]
    json.dump(answer, sys.stdout)
