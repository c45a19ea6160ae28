import type { Scheduler } from '@shotyard/scheduler';
import type { Logger } from 'pino';

export interface GatewaySettings {
  readonly scheduler: Scheduler;
  readonly log: Logger;
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Administers the keys, and works in the project `default`. It is never stored. */
  readonly adminKey: string;
  /** How long answers that are on their way may take when the gateway stops. */
  readonly graceMs: number;
}
