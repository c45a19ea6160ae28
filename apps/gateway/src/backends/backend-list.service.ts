import { Inject, Injectable, NotFoundException } from '@nestjs/common';
import { didYouMean, LIMITS, quoted, type BackendInfo, type Device } from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import { withDevices } from '@shotyard/programs';
import { Store, type WorkerOffer } from '@shotyard/store';
import { z } from 'zod';
import { largestMemory } from './fleet.service.ts';

export const BACKENDS = Symbol('backends');

function describe(backend: Backend, fleet: WorkerOffer[], queueLength: number): BackendInfo {
  const { name, description, kind, abilities } = backend;
  const workers = fleet.filter((worker) => Object.hasOwn(worker.backends, name));
  const kernels = new Set(workers.flatMap((worker) => worker.backends[name] ?? []));
  const memoryBytes = largestMemory(workers);
  return {
    name,
    description,
    kind,
    state: workers.length > 0 ? 'online' : 'offline',
    kernel: [...kernels].sort().join(',') || null,
    queueLength,
    abilities: {
      gates: abilities.gates === 'any' ? null : [...abilities.gates],
      couplingMap: abilities.couplingMap?.map((pair) => [...pair]) ?? null,
      dynamicCircuits: abilities.dynamicCircuits,
      noise: abilities.noise,
      exact: 'expectations' in backend,
    },
    limits: {
      maxQubits: backend.maxQubits(memoryBytes),
      maxShots: backend.abilities.noShots ? 0 : LIMITS.shots,
      memoryBytes,
    },
    options: z.toJSONSchema(backend.options, { io: 'input' }),
    calibration: null,
  };
}

function describeDevice(device: Device, fleet: WorkerOffer[], queueLength: number): BackendInfo {
  const [backend] = withDevices({ backends: [], synthesis: [] }, { [device.name]: device });
  const { abilities, limits, ...common } = describe(backend, [], queueLength);
  return {
    ...common,
    state: fleet.length > 0 ? device.state : 'offline',
    abilities: { ...abilities, gates: device.basisGates },
    limits: { ...limits, memoryBytes: largestMemory(fleet) },
    calibration: device.calibration ?? null,
  };
}

export function findBackend(backends: readonly BackendInfo[], name: string): BackendInfo {
  const backend = backends.find((each) => each.name === name);
  if (backend) return backend;
  const names = backends.map((each) => each.name);
  throw new NotFoundException(`There is no backend ${quoted(name)}.${didYouMean(name, names)}`);
}

/** The installed backends and the devices, as they are now. */
@Injectable()
export class BackendList {
  constructor(
    private readonly store: Store,
    @Inject(BACKENDS) private readonly backends: readonly Backend[],
  ) {}

  async all(): Promise<BackendInfo[]> {
    const { workers, jobs, devices } = this.store;
    const [fleet, lengths, known] = await Promise.all([
      workers.live(),
      jobs.queueLengths(),
      devices.list(),
    ]);
    const queueOf = ({ name }: { name: string }): number => lengths.get(name) ?? 0;
    return [
      ...this.backends.map((each) => describe(each, fleet, queueOf(each))),
      ...known.map((each) => describeDevice(each, fleet, queueOf(each))),
    ];
  }
}
