import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { readTarget } from '@shotyard/compiler';
import {
  deviceDescriptionSchema,
  messageOf,
  packBitstrings,
  parseInput,
  SetupError,
  withoutSecrets,
  type DeviceCircuit,
  type DeviceDescription,
} from '@shotyard/contracts';
import { printable } from '../display/text.ts';
import type { DriverSettings } from './device-file.ts';
import { DriverProcess, type DriverRequest, type Log } from './driver-process.ts';
import type { Journal } from './journal.ts';

/** The driver did not do what it was asked. The message ends with its standard error. */
export class DriverFault extends SetupError {}

function faultOf(what: string, { tail }: DriverProcess): DriverFault {
  const said = tail ? `\nThe end of its standard error:\n${tail}` : '';
  const cause = Buffer.from(printable(what).slice(0, 3000)).toString();
  return new DriverFault(withoutSecrets(`The driver ${cause}${said}`));
}

function readDescription(given: unknown): DeviceDescription {
  const device = parseInput(deviceDescriptionSchema, given, ['device']);
  const { numQubits, basisGates, couplingMap, calibration } = device;
  readTarget({ numQubits, basisGates, couplingMap, calibration });
  return device;
}

/** A lab's driver, through all its restarts. No two of its processes ever run at once. */
export class Driver {
  readonly #settings: DriverSettings;
  readonly #journal: Journal;
  readonly #log: Log;
  #process: DriverProcess | undefined;
  #running: { readonly id: string; cancelTimer?: NodeJS.Timeout } | undefined;
  #stopped = false;

  constructor(settings: DriverSettings, journal: Journal, log: Log) {
    this.#settings = settings;
    this.#journal = journal;
    this.#log = log;
  }

  get isUp(): boolean {
    return this.#process?.isUp ?? false;
  }

  /** Starts the driver if it is not up. */
  async describe(): Promise<DeviceDescription> {
    if (!this.isUp) await this.#start();
    const request = { id: randomUUID(), type: 'describe' } as const;
    return this.#ask(request, 'describeSeconds', ({ device }) => readDescription(device));
  }

  /** Packed shots for each circuit. */
  async run(id: string, circuits: readonly DeviceCircuit[]): Promise<Uint8Array[]> {
    this.#running = { id };
    try {
      const request = { id, type: 'run', circuits } as const;
      return await this.#ask(request, 'runSeconds', ({ shots }) => packBitstrings(shots, circuits));
    } finally {
      clearTimeout(this.#running.cancelTimer);
      this.#running = undefined;
    }
  }

  /** The run still ends by its own answer, or else with the driver. */
  cancel(): void {
    const [running, child] = [this.#running, this.#process];
    if (!running || running.cancelTimer || !child) return;
    const seconds = this.#settings.timeouts.cancelSeconds;
    child.send({ id: running.id, type: 'cancel' });
    const fault = `went on for ${seconds} s after a cancel (timeouts.cancelSeconds).`;
    running.cancelTimer = setTimeout(() => child.fail(fault), 1000 * seconds);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#process?.end();
  }

  async #start(): Promise<void> {
    if (this.#process) {
      await this.#process.end();
      this.#log(`The driver is started again, since it ${this.#process.fault}`);
      // One that keeps exiting must not take a whole core.
      await sleep(250);
    } else {
      const orphan = await this.#journal.endOrphan();
      if (orphan) this.#log(`Ended the driver that an earlier agent left (process ${orphan}).`);
    }
    if (this.#stopped) throw new DriverFault('The driver was stopped.');
    this.#process = new DriverProcess(this.#settings, this.#log);
    if (this.#process.pid !== undefined) this.#journal.noteDriver(this.#process.pid);
  }

  async #ask<T>(
    request: DriverRequest,
    limit: 'describeSeconds' | 'runSeconds',
    read: (answer: Record<string, unknown>) => T,
  ): Promise<T> {
    const child = this.#process!;
    const seconds = this.#settings.timeouts[limit];
    const late =
      `did not answer "${request.type}" in ${seconds} s (timeouts.${limit}). ` +
      'An answer counts once it has a line end and is flushed.';
    const timer = setTimeout(() => child.fail(late), 1000 * seconds);
    const answer = await child.ask(request);
    clearTimeout(timer);
    const error = answer?.error ?? undefined;
    if (error !== undefined) {
      // Its standard error is another pipe, and may be behind.
      await sleep(50);
      throw faultOf(`says: ${typeof error === 'string' ? error : JSON.stringify(error)}`, child);
    }
    let fault = child.fault;
    try {
      if (answer) return read(answer);
    } catch (error) {
      fault = `gave a wrong answer to "${request.type}": ${messageOf(error).replace(/\.$/, '')}.`;
      child.fail(fault);
    }
    await child.end();
    throw faultOf(fault!, child);
  }
}
