import { Get, Inject, NotFoundException, Param } from '@nestjs/common';
import {
  backendInfoSchema,
  backendListSchema,
  didYouMean,
  LIMITS,
  quoted,
  type BackendInfo,
  type Device,
} from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import { withDevices } from '@shotyard/programs';
import { Store, type WorkerOffer } from '@shotyard/store';
import { z } from 'zod';
import { Answers, Operation, Refuses, Routes } from '../openapi/decorators.ts';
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

@Routes('backends')
export class BackendsController {
  constructor(
    private readonly store: Store,
    @Inject(BACKENDS) private readonly backends: readonly Backend[],
  ) {}

  @Get()
  @Operation('listBackends', 'List the backends')
  @Answers(200, 'Every backend, with its abilities, limits and state.', backendListSchema)
  async list(): Promise<{ items: BackendInfo[] }> {
    const { workers, jobs, devices } = this.store;
    const [fleet, lengths, known] = await Promise.all([
      workers.live(),
      jobs.queueLengths(),
      devices.list(),
    ]);
    const queueOf = ({ name }: { name: string }): number => lengths.get(name) ?? 0;
    const items = [
      ...this.backends.map((each) => describe(each, fleet, queueOf(each))),
      ...known.map((each) => describeDevice(each, fleet, queueOf(each))),
    ];
    return { items };
  }

  @Get(':name')
  @Operation('getBackend', 'Describe a backend')
  @Answers(200, 'The backend.', backendInfoSchema)
  @Refuses(404)
  async get(@Param('name') name: string): Promise<BackendInfo> {
    const { items } = await this.list();
    const backend = items.find((each) => each.name === name);
    if (backend) return backend;
    const names = items.map((each) => each.name);
    throw new NotFoundException(`There is no backend ${quoted(name)}.${didYouMean(name, names)}`);
  }
}
