import { expect } from 'vitest';
import { blocked, holding, type Fault } from './fault.ts';
import { AT_LENGTH, type Fleet, type Worker } from './fleet.ts';

/** Takes a busy worker out of the fleet, stopped. */
async function freezeOne(fleet: Fleet): Promise<Worker | undefined> {
  let frozen: Worker | undefined;
  await fleet.midStep((busy) => ([frozen] = fleet.workers.splice(fleet.workers.indexOf(busy), 1)));
  return frozen;
}

async function takeoversFrom({ id }: Worker, fleet: Fleet): Promise<number> {
  await expect.poll(() => fleet.count(`due_steps WHERE worker = '${id}'`), AT_LENGTH).toBe(0);
  return fleet.count(`takeovers WHERE loser = '${id}'`);
}

export const killedWorkers: Fault = {
  name: 'SIGKILL of both workers',
  hits: 'steps taken over',
  async strike(fleet, wave) {
    const victims = [...fleet.workers];
    if ((await fleet.midStep(() => fleet.signalWorkers('SIGKILL'))) === 0) return 0;
    await Promise.all([fleet.startWorker(0), fleet.startWorker(1), wave.submitUpTo(1)]);
    const counts = await Promise.all(victims.map((each) => takeoversFrom(each, fleet)));
    return counts[0] + counts[1];
  },
};

export const frozenWorker: Fault = {
  name: 'A worker frozen past its lease, then woken',
  hits: 'steps taken over',
  async strike(fleet, wave) {
    const frozen = await freezeOne(fleet);
    if (!frozen) return 0;
    const takeovers = await takeoversFrom(frozen, fleet);
    await wave.ended();
    // It wakes with work that is long done, and then has the rest of the wave to itself.
    const [rescuer] = fleet.workers.splice(0, 1, frozen);
    expect((await rescuer.command.stop()).status).toBe(0);
    frozen.command.child.kill('SIGCONT');
    await wave.submitUpTo(1);
    await wave.ended();
    await fleet.startWorker(1);
    return takeovers;
  },
};

export const killedGateway: Fault = {
  name: 'SIGKILL of a gateway while it stores a job',
  hits: 'submissions cut off',
  async strike(fleet, wave) {
    const [submitted] = await holding(fleet, 'LOCK jobs IN SHARE MODE', async () => {
      const submitted = wave.submitNext([0]);
      await blocked(fleet, 'INSERT INTO jobs');
      await fleet.gateways[0].command.stop('SIGKILL');
      return [submitted];
    });
    await submitted;
    const cutOff = wave.unanswered;
    await Promise.all([wave.submitUpTo(1), fleet.startGateway(0)]);
    return cutOff;
  },
};
