import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { readIfPresent } from '../instance/private-file.ts';
import { birthmark } from '../instance/processes.ts';
import { Agent } from './agent.ts';
import { readDeviceFile, type DeviceFile } from './device-file.ts';
import { Driver } from './driver.ts';
import { Journal } from './journal.ts';
import { FakeGateway, refusal } from './testing/fake-gateway.ts';

const DEVICE = { numQubits: 2, basisGates: ['rz', 'sx', 'cz'] };
const PACE = { heartbeatMs: 10, leaseSeconds: 0, freshMs: 5000, farewellMs: 200 };
/** 01, 10 and 01. */
const SHOTS = [Buffer.from([1, 2, 1]).toString('base64')];

let folder: string;
let gateway: FakeGateway;
let logged: string[];
let stops: (() => Promise<unknown>)[];

const write = (name: string, value: unknown): void =>
  writeFileSync(join(folder, name), JSON.stringify(value));
const until = (isSo: () => unknown): Promise<unknown> =>
  vi.waitUntil(isSo, { timeout: 30_000, interval: 5 });
const log = (line: string): void => void logged.push(line);

/** The id and the process of each request of a type. */
function heard(type: string): { id: string; pid: number }[] {
  const lines = (readIfPresent(join(folder, 'heard')) ?? '').split('\n').map((l) => l.split(' '));
  return lines.filter(([first]) => first === type).map(([, id, pid]) => ({ id, pid: +pid }));
}
const begun = (): string[] => heard('run').map(({ id }) => id);

async function heartbeats(count: number): Promise<void> {
  const before = gateway.heartbeats;
  await until(() => gateway.heartbeats >= before + count);
}

function deviceFile(settings: object = {}): DeviceFile {
  const driver = [process.execPath, join(import.meta.dirname, 'testing/scripted-driver.ts')];
  write('device.yaml', { name: 'lab', driver, journal: 'journal', ...settings });
  return readDeviceFile(join(folder, 'device.yaml'));
}

function start(settings?: object, pace = PACE): { ended: Promise<void>; stop(): Promise<void> } {
  const file = deviceFile(settings);
  const journal = new Journal(file.journal);
  const connect = () => gateway.client;
  const agent = new Agent({ file, journal, connect, log, onRegistered: () => undefined, pace });
  const ended = agent.run().finally(() => journal.close());
  const stop = (): Promise<void> => (agent.stop(), ended);
  stops.push(() => stop().catch(() => undefined));
  return { ended, stop };
}

/** Run a is on the device until the file `go` appears, and run b is held. */
async function withTwoRuns(script = 'wait'): Promise<void> {
  gateway.open.set('a', script).set('b', 'ok');
  await until(() => begun().includes('a') && gateway.holding.includes('b'));
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'shotyard-test-'));
  [gateway, logged, stops] = [new FakeGateway(), [], []];
  write('device.json', DEVICE);
});

afterEach(async () => {
  write('go', '');
  for (const stop of stops) await stop();
  rmSync(folder, { recursive: true });
});

describe('an agent', () => {
  it('runs one at a time and holds one more, and a stop returns that one', async () => {
    const { stop } = start();
    await withTwoRuns();
    gateway.open.set('c', 'ok');
    await heartbeats(5);
    expect(gateway.holding).toEqual(['a', 'b']);

    const stopped = stop();
    await until(() => gateway.statusOf('b') === 'returned');
    write('go', '');
    await stopped;
    expect(gateway.outcomes[1]).toMatchObject(['a', { shots: SHOTS, descriptionId: 'd1' }]);
    expect(begun()).toEqual(['a']);
    expect(birthmark(heard('run')[0].pid)).toBeUndefined();
    expect(readdirSync(join(folder, 'journal/runs'))).toEqual([]);
  });

  it('begins nothing in a pause, and publishes the calibration before it goes on', async () => {
    start();
    await withTwoRuns();
    gateway.paused = true;
    await until(() => gateway.statusOf('b') === 'returned');
    write('go', '');
    await until(() => gateway.statusOf('a') === 'completed');
    const calibration = { qubits: [{ flip0: 0.1 }, { flip0: 0.2 }] };
    write('device.json', { ...DEVICE, calibration });
    await heartbeats(5);
    expect([begun(), heard('describe').length]).toEqual([['a'], 1]);

    gateway.paused = false;
    await until(() => gateway.statusOf('b') === 'completed');
    expect(gateway.registered[1].device.calibration).toEqual(calibration);
    expect(gateway.outcomes.at(-1)![1]).toMatchObject({ descriptionId: 'd2' });
  });

  it('publishes only changes, and falls silent while the description is bad', async () => {
    start({ describeEverySeconds: 0.02 });
    await until(() => heard('describe').length >= 3);
    expect(gateway.registered).toHaveLength(1);
    write('device.json', { ...DEVICE, numQbits: 2 });
    await until(() => logged.some((line) => line.includes('Did you mean "numQubits"?')));
    const [beats, asked] = [gateway.heartbeats, heard('describe').length];
    gateway.open.set('a', 'ok');
    await until(() => heard('describe').length > asked);
    expect([gateway.heartbeats, begun()]).toEqual([beats, []]);

    write('device.json', { ...DEVICE, numQubits: 3 });
    await until(() => gateway.statusOf('a') === 'completed');
    expect(gateway.registered.map(({ device }) => device.numQubits)).toEqual([2, 3]);
  });

  it.each([
    ['cancellable', 60, 1],
    ['hang', 0.05, 2],
  ])('stops runs that are not wanted, with a driver that is %s', async (script, seconds, lives) => {
    start({ timeouts: { cancelSeconds: seconds } });
    await withTwoRuns(script);
    gateway.stop = ['a', 'b'];
    gateway.open.set('c', 'ok');
    await until(() => gateway.statusOf('c') === 'completed');
    expect(['a', 'b'].map((run) => gateway.statusOf(run))).toEqual(['cancelled', 'cancelled']);
    expect([begun(), heard('cancel').length]).toEqual([['a', 'c'], 1]);
    expect(new Set(heard('run').map(({ pid }) => pid)).size).toBe(lives);
  });

  it('keeps shots through an outage and a restart, and begins nothing on old news', async () => {
    const first = start({}, { ...PACE, freshMs: 200 });
    await withTwoRuns();
    gateway.isDown = true;
    const downAt = Date.now();
    await until(() => Date.now() > downAt + 200);
    write('go', '');
    await until(() => readFileSync(join(folder, 'journal/runs/a.json'), 'utf8'));
    await first.stop();
    expect([begun(), gateway.outcomes]).toEqual([['a'], []]);

    gateway.isDown = false;
    gateway.errors.reportRun = [refusal(503)];
    start();
    await until(() => gateway.open.size === 0);
    expect(new Map(gateway.outcomes).get('a')).toMatchObject({ shots: SHOTS });
    expect(begun()).toEqual(['a', 'b']);
    expect(gateway.registered[1].agent).toBe(gateway.registered[0].agent);
  });

  it("reports a begun run as unknown, and ends the dead agent's driver first", async () => {
    const file = deviceFile();
    const journal = new Journal(file.journal);
    const orphan = new Driver(file, journal, log);
    await orphan.describe();
    journal.begin('a');
    const operations = [{ gate: 'hang', qubits: [0] }];
    const cut = orphan.run('a', [{ numQubits: 1, numBits: 1, shots: 1, operations }]).catch(String);
    await until(() => begun().length > 0);
    expect(() => new Journal(file.journal)).toThrow(`another agent or check has it`);
    journal.close();

    gateway.open.set('a', 'ok').set('b', 'ok');
    start();
    await until(() => heard('describe').length === 2);
    expect(birthmark(heard('run')[0].pid)).toBeUndefined();
    await until(() => gateway.open.size === 0);
    expect([gateway.statusOf('a'), begun()]).toEqual(['unknown', ['a', 'b']]);
    expect(await cut).toContain('SIGTERM');
  });

  it('never runs again what the gateway refused to hear of', async () => {
    gateway.errors.reportRun = [refusal(404), refusal(413)];
    gateway.errors.sendHeartbeat = [refusal(404)];
    gateway.errors.registerDevice = [refusal(409)];
    gateway.open.set('a', 'ok');
    start();
    await until(() => gateway.statusOf('a') === 'failed');
    expect([begun(), gateway.registered.length]).toEqual([['a'], 2]);
    const kept = readFileSync(join(folder, 'journal/refused/a.json'), 'utf8');
    expect(JSON.parse(kept).shots).toEqual(SHOTS);
  });

  it('ends if its key is refused, or its driver does not start', async () => {
    gateway.errors.registerDevice = [refusal(403)];
    await expect(start().ended).rejects.toThrow('Refused with 403.');
    await expect(start({ driver: ['./absent'] }).ended).rejects.toThrow(/not be started.*ENOENT/);
  });

  it('fails each run that the driver spoils, with its standard error, and goes on', async () => {
    const faults = {
      crash: 'exited with status 3',
      hang: 'did not answer "run" in 1 s',
      short: 'must have a list of 3 bitstrings, and has a list of 1',
      counts: 'and has {"01":3}',
      dict: 'which is not one line of JSON. Standard output is for answers alone',
      stale: 'lacks the "id" of the request',
      refuse: 'says: The laser is unlocked.',
    };
    for (const script of [...Object.keys(faults), 'greet']) gateway.open.set(script, script);
    start({ timeouts: { runSeconds: 1 } });
    await until(() => gateway.open.size === 0);
    const outcomes = new Map(gateway.outcomes);
    for (const [script, cause] of Object.entries(faults)) {
      for (const part of [cause, `standard error:\ndoing ${script}\\u0000`]) {
        const message = expect.stringContaining(part);
        expect(outcomes.get(script)).toMatchObject({ status: 'failed', message });
      }
    }
    expect(outcomes.get('greet')).toMatchObject({ shots: SHOTS });
    expect(logged.join()).toContain('printed "Connected to the AWG". Standard output is for');
    // A driver that says what is wrong is kept.
    expect(new Set(heard('run').map(({ pid }) => pid)).size).toBe(7);
  });
});

it.each([
  [{ driver: 'python3 driver.py' }, /driver: Must be "emulated", or a list/],
  [{ emulated: {} }, /emulated: This is only for "driver: emulated"/],
  [{ driver: 'emulated', emulated: { noise: { flip: 0 } } }, /emulated.noise.flip: Unknown key/],
  [{ driver: 'emulated', emulated: { basisGates: ['ccx'] } }, /basisGates\[0\]: Must be/],
  [{ timeouts: { runSeconds: 0 } }, /device.yaml, timeouts.runSeconds: Must be above 0/],
])('refuses a device file with %j', (settings, message) => {
  expect(() => deviceFile(settings)).toThrow(message);
});
