// The program behind `driver: emulated`. Its one argument is its options, as JSON.
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, unpackBitstrings, type DeviceCircuit } from '@shotyard/contracts';
import { emulatedDevice } from '@shotyard/programs';
import type { DriverRequest } from './driver-process.ts';
import { emulatedDriverSchema } from './emulated-options.ts';

const { runSeconds, ...options } = emulatedDriverSchema.parse(JSON.parse(process.argv[2]));
const device = emulatedDevice(options);
let cancellation = new AbortController();

function answer(id: string, content: object): void {
  process.stdout.write(`${JSON.stringify({ id, ...content })}\n`);
}

async function run(id: string, circuits: readonly DeviceCircuit[]): Promise<void> {
  const began = performance.now();
  const { signal } = (cancellation = new AbortController());
  const packed = await device.run(circuits);
  const shots = packed.map((data, i) => unpackBitstrings(data, circuits[i]));
  if (runSeconds === 0) return answer(id, { shots });
  await sleep(Math.max(0, began + 1000 * runSeconds - performance.now()), undefined, { signal });
  const ended = performance.now();
  answer(id, { shots });
  console.error(`busy from ${began.toFixed(2)} to ${ended.toFixed(2)} ms`);
}

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line) as DriverRequest;
  const { id } = request;
  if (request.type === 'describe') answer(id, { device: device.description });
  else if (request.type === 'cancel') cancellation.abort();
  else run(id, request.circuits).catch((error) => answer(id, { error: messageOf(error) }));
}
process.exit();
