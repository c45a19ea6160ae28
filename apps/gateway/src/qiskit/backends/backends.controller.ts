import { Get, Query, Req, Res } from '@nestjs/common';
import { packageVersion, type BackendInfo } from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { BackendList, findBackend } from '../../backends/backend-list.service.ts';
import { Name } from '../../http/parameters.ts';
import { QiskitRoutes } from '../qiskit-routes.ts';
import { queryTimeSchema } from '../query-time.ts';
import { isStockClient, Resends } from '../resends.service.ts';
import { configurationOf, widthOffered } from './configuration.ts';
import { propertiesOf } from './properties.ts';

const calibrationQuery = z.object({
  calibration_id: z.never('A calibration cannot be chosen by its id.').optional(),
  updated_before: queryTimeSchema.optional(),
});
type CalibrationQuery = z.output<typeof calibrationQuery>;

/** `auto` has no queue of its own, and is as wide as any simulator. */
function automatic(simulators: readonly BackendInfo[]): BackendInfo {
  const base = findBackend(simulators, 'statevector');
  const maxQubits = Math.max(...simulators.map(({ limits }) => limits.maxQubits));
  return {
    ...base,
    name: 'auto',
    description: 'The cheapest simulator that is exact for each circuit.',
    queueLength: 0,
    limits: { ...base.limits, maxQubits },
  };
}

/**
 * A script that calls `least_busy()` expects hardware. Nothing else in the client reads the list's
 * queues, so there no simulator's is shorter than a device's. A backend's status has the true one.
 */
function devicesLeastBusy(backends: readonly BackendInfo[]): BackendInfo[] {
  const devices = backends.filter(({ kind }) => kind === 'device');
  const longest = Math.max(0, ...devices.map(({ queueLength }) => queueLength));
  return backends.map((backend) =>
    backend.kind === 'device'
      ? backend
      : { ...backend, queueLength: longest + backend.queueLength },
  );
}

@QiskitRoutes('api/v1/backends')
export class QiskitBackendsController {
  constructor(
    private readonly store: Store,
    private readonly backends: BackendList,
    private readonly resends: Resends,
  ) {}

  @Get()
  async list(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    this.resends.renewCookie(request, reply);
    const backends = await this.#all();
    const listed = isStockClient(request) ? devicesLeastBusy(backends) : backends;
    const devices = listed.map((backend) => ({
      name: backend.name,
      status: { name: backend.state },
      qubits: widthOffered(backend),
      queue_length: backend.queueLength,
      is_simulator: backend.kind === 'simulator',
    }));
    return { devices };
  }

  @Get(':name/configuration')
  async configuration(
    @Name() name: string,
    @Query({ schema: calibrationQuery }) { updated_before: time }: CalibrationQuery,
  ): Promise<object> {
    const backend = findBackend(await this.#all(), name);
    const described = await this.store.devices.describedAt(name, time);
    return configurationOf(backend, described?.description);
  }

  @Get(':name/properties')
  async properties(
    @Name() name: string,
    @Query({ schema: calibrationQuery }) { updated_before: time }: CalibrationQuery,
  ): Promise<object> {
    findBackend(await this.#all(), name);
    const described = await this.store.devices.describedAt(name, time);
    return described ? propertiesOf(described.description, described.publishedAt) : {};
  }

  @Get(':name/status')
  async status(@Name() name: string, @Req() request: FastifyRequest): Promise<object> {
    const { state, queueLength } = findBackend(await this.#all(), name);
    await this.resends.statusAsked(request);
    return {
      state: state !== 'offline',
      status: state === 'online' ? 'active' : state,
      length_queue: queueLength,
      backend_version: packageVersion(),
    };
  }

  /** `least_busy` takes the first with the shortest queue: so never a simulator of few circuits. */
  async #all(): Promise<BackendInfo[]> {
    const backends = await this.backends.all();
    const simulators = backends.filter(({ kind }) => kind === 'simulator');
    return [
      ...backends.filter(({ kind }) => kind === 'device'),
      automatic(simulators),
      ...simulators,
    ];
  }
}
