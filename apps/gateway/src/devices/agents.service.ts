import { ConflictException, ForbiddenException, Inject, Injectable } from '@nestjs/common';
import {
  AGENT_SILENCE_SECONDS,
  quoted,
  type Device,
  type DeviceDescription,
  type Heartbeat,
} from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import { nextRun, Scheduler, type NextRun } from '@shotyard/scheduler';
import { AGENT, Store, type Caller, type DeviceHolder } from '@shotyard/store';
import { BACKENDS } from '../backends/backend-list.service.ts';
import { Reader } from '../reading/reader.service.ts';
import { foundDevice, foundRun } from './device-lookup.ts';

/** The one on the device, and the next. */
const MOST_HELD = 2;

interface Speaker {
  readonly caller: Caller;
  readonly name: string;
  readonly agent: string;
}

function checkProject({ project, role }: Caller, holder: DeviceHolder, name: string): void {
  if (holder.provider !== AGENT) {
    throw new ForbiddenException(`The name ${quoted(name)} is that of a vendor's device.`);
  }
  if (role !== 'administrator' && holder.project !== project) {
    throw new ForbiddenException(
      `The device ${quoted(name)} was registered by another project. An administrator can free the name with \`shotyard devices delete\`.`,
    );
  }
}

function otherAgent(name: string): ConflictException {
  return new ConflictException(
    `Another agent has the device ${quoted(name)}. Its place is free once it has been silent for ${AGENT_SILENCE_SECONDS} s.`,
  );
}

/** The gateway's side of the talk with a lab's agent. */
@Injectable()
export class Agents {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly reader: Reader,
    @Inject(BACKENDS) private readonly backends: readonly Backend[],
  ) {}

  async register({ caller, name, agent }: Speaker, device: DeviceDescription): Promise<Device> {
    if (name === 'auto' || this.backends.some((backend) => backend.name === name)) {
      throw new ForbiddenException(`The name ${quoted(name)} is that of a backend.`);
    }
    const isAdministrator = caller.role === 'administrator';
    const publisher = { provider: AGENT, agent, project: caller.project, isAdministrator };
    const other = await this.store.devices.publish(name, publisher, device);
    if (!other) return foundDevice(await this.store.devices.get(name), name);
    checkProject(caller, other, name);
    throw otherAgent(name);
  }

  async heartbeat(speaker: Speaker, holding: readonly string[]): Promise<Heartbeat> {
    const { paused } = await this.#hear(speaker);
    return { paused, stop: await this.store.runQueue.unwanted(speaker.agent, holding) };
  }

  /** Looks once, and then until `signal` aborts. */
  async lease(
    speaker: Speaker,
    holding: readonly string[],
    signal: AbortSignal,
  ): Promise<NextRun | undefined> {
    const { name, agent } = speaker;
    await this.#hear(speaker);
    let wake = (): void => undefined;
    const look = (): void => wake();
    const unwatch = this.scheduler.watcher.watchDevice(name, look);
    signal.addEventListener('abort', look);
    try {
      for (;;) {
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const run = await nextRun(this.store, name, { holder: agent, most: MOST_HELD, holding });
        if (run || signal.aborted) return run;
        await woken;
        if (signal.aborted) return undefined;
      }
    } finally {
      unwatch();
      signal.removeEventListener('abort', look);
    }
  }

  /** An agent that has been replaced may still bring the shots that it took. */
  async report(caller: Caller, name: string, id: string, body: Uint8Array): Promise<void> {
    checkProject(caller, foundDevice(await this.store.devices.holder(name), name), name);
    const entries = foundRun(await this.store.runQueue.entries(name, id), id);
    const { agent, settlement } = await this.reader.run('readOutcome', { body, entries });
    if (!(await this.store.runQueue.settle(id, agent, settlement))) return;
    const level = ['failed', 'unknown'].includes(settlement.status) ? 'warn' : 'debug';
    this.scheduler.log[level]({ run: id, device: name, status: settlement.status }, 'A run ended');
    this.scheduler.wake();
  }

  async #hear({ caller, name, agent }: Speaker): Promise<{ paused: boolean }> {
    checkProject(caller, foundDevice(await this.store.devices.holder(name), name), name);
    const state = await this.store.devices.touch(name, agent);
    if (!state) throw otherAgent(name);
    return state;
  }
}
