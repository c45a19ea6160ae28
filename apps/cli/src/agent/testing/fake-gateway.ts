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
      registerDevice: (registration: Registration) => ({
        descriptionId: `d${this.registered.push(registration)}`,
      }),
      sendHeartbeat: ({ holding }: AgentReport) => {
        this.heartbeats++;
        this.holding = holding;
        return { paused: this.paused, stop: this.stop };
      },
      leaseRun: ({ holding }: AgentReport): LeasedRun => {
        const [id, gate] = [...this.open].find(([id]) => !holding.includes(id)) ?? [];
        if (!id || !gate || this.paused) return { run: null };
        const operations = [{ gate, qubits: [0] }];
        return { run: { id, circuits: [{ numQubits: 2, numBits: 2, shots: 3, operations }] } };
      },
      reportRun: (outcome: RunOutcome, id: string) => {
        this.outcomes.push([id, outcome]);
        if (outcome.status !== 'returned') this.open.delete(id);
      },
    };
    const call = async (name: keyof typeof calls, request: { body: never; run: string }) => {
      const error = this.isDown ? new ConnectionError('fake', 'down') : this.errors[name]?.shift();
      if (error) throw error;
      return calls[name](request.body, request.run);
    };
    return { call } as unknown as Client;
  }
}
