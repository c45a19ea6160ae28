import { STANDARD_GATES } from '@shotyard/circuit';
import { packageVersion, type BackendInfo, type DeviceDescription } from '@shotyard/contracts';
import { offeredGates, type OfferedGate } from './offered-gates.ts';

/** The client makes an object for each qubit. Only the transpiler keeps to this width. */
const MOST_SIMULATED_QUBITS = 1000;

/** For backends that take any gate on any qubits. With no coupling map, Qiskit adds no qubits. */
const COMMON_GATES: readonly OfferedGate[] = [
  ...['id', 'x', 'y', 'z', 'h', 's', 'sdg', 't', 'tdg', 'sx', 'sxdg', 'rx', 'ry', 'rz', 'p', 'u'],
  ...['cx', 'cy', 'cz', 'swap', 'ecr'],
].map((name) => ({ name }));

export function widthOffered({ kind, limits }: BackendInfo): number {
  return Math.min(limits.maxQubits, kind === 'simulator' ? MOST_SIMULATED_QUBITS : Infinity);
}

function instructions({ abilities }: BackendInfo, device: DeviceDescription | undefined): string[] {
  const flow = device ? ['if_else'] : ['if_else', 'while_loop', 'for_loop', 'switch_case'];
  return [
    'measure',
    ...(!device || device.basisGates.includes('delay') ? ['delay'] : []),
    ...(abilities.dynamicCircuits ? ['reset', ...flow] : []),
  ];
}

/** `device` is absent for a simulator, and for a plugin's device. */
export function configurationOf(
  backend: BackendInfo,
  device: DeviceDescription | undefined,
): object {
  const gates = device ? offeredGates(device) : COMMON_GATES;
  const names = gates.map(({ name }) => name);
  const { dynamicCircuits } = backend.abilities;
  const pairs = gates.find(({ places }) => places?.[0].qubits.length === 2)?.places;
  return {
    backend_name: backend.name,
    backend_version: packageVersion(),
    description: backend.description,
    // The client needs a date, and none is known.
    online_date: new Date(0),
    n_qubits: widthOffered(backend),
    basis_gates: names,
    gates: gates.map(({ name, places }) => ({
      name,
      parameters: Array.from({ length: STANDARD_GATES.get(name)!.numParams }, (_, i) => `p${i}`),
      qasm_def: null,
      coupling_map: places?.map(({ qubits }) => qubits),
    })),
    coupling_map: pairs?.map(({ qubits }) => qubits) ?? null,
    supported_instructions: [...names, ...instructions(backend, device)],
    supported_features: dynamicCircuits ? ['qasm3', 'dynamic_circuits'] : ['qasm3'],
    simulator: backend.kind === 'simulator',
    conditional: dynamicCircuits,
    local: false,
    open_pulse: false,
    memory: true,
    max_shots: backend.limits.maxShots,
  };
}
