import { ApiError, ConnectionError, type Client } from '@shotyard/client';
import type { AgentReport, LeasedRun, Registration, RunOutcome } from '@shotyard/contracts';

export const refusal = (status: number): ApiError =>
  new ApiError({ type: 'about:blank', title: 'No', detail: `Refused with ${status}.`, status });

/** The agent's four calls. Like the real one, it offers again any run that is not held. */
export class FakeGateway {
  readonly registered: Registration[] = [];
  readonly outcomes: [string, RunOutcome][] = [];
  readonly open = new Map<string, string>();
  holding: string[] = [];
  heartbeats = 0;
  paused = false;
  stop: string[] = [];
  isDown = false;
  /** Thrown by the next calls of each kind. */
  readonly errors: Record<string, Error[]> = {};

  statusOf(run: string): string | undefined {
    return this.outcomes.findLast(([id]) => id === run)?.[1].status;
  }

  get client(): Client {
    const calls = {
      registerDevice: (_: string, registration: Registration) => ({
        descriptionId: `d${this.registered.push(registration)}`,
      }),
      heartbeat: (_: string, { holding }: AgentReport) => {
        this.heartbeats++;
        this.holding = holding;
        return { paused: this.paused, stop: this.stop };
      },
      leaseRun: (_: string, { holding }: AgentReport): LeasedRun => {
        const [id, gate] = [...this.open].find(([id]) => !holding.includes(id)) ?? [];
        if (!id || !gate || this.paused) return { run: null };
        const operations = [{ gate, qubits: [0] }];
        return { run: { id, circuits: [{ numQubits: 2, numBits: 2, shots: 3, operations }] } };
      },
      reportRun: (_: string, id: string, outcome: RunOutcome) => {
        this.outcomes.push([id, outcome]);
        if (outcome.status !== 'returned') this.open.delete(id);
      },
    };
    const guarded = Object.entries(calls).map(([name, call]) => [
      name,
      async (...values: never[]): Promise<unknown> => {
        const error = this.isDown
          ? new ConnectionError('fake', 'down')
          : this.errors[name]?.shift();
        if (error) throw error;
        return (call as (...values: never[]) => unknown)(...values);
      },
    ]);
    return Object.fromEntries(guarded) as Client;
  }
}
