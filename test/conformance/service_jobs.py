"""What the cases of the service submit."""

import uuid

from qiskit import QuantumCircuit

try:
    from qiskit_ibm_runtime.server_side import SamplerV2
except ImportError:
    from qiskit_ibm_runtime import SamplerV2


def flip_first() -> QuantumCircuit:
    """It reads 001, and fits the lab device as it is."""
    circuit = QuantumCircuit(3, name="flip")
    circuit.x(0)
    circuit.measure_all()
    return circuit


def new_tag() -> str:
    return uuid.uuid4().hex


def sampler(mode, *tags: str, **options) -> SamplerV2:
    environment = {"job_tags": list(tags)} if tags else {}
    return SamplerV2(mode, options={"default_shots": 50, "environment": environment, **options})
