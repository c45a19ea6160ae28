import type { Circuit } from '@shotyard/circuit';
import { statevector } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';

/** Each shot's reported bits as a number, at a fixed seed. */
export async function sampleOutputs(circuit: Circuit, shots: number): Promise<number[]> {
  const row = { values: new Float64Array(), random: new RandomStream(7), shots };
  const options = statevector.options.parse({});
  const [{ data }] = await statevector.sample({ circuit, rows: [row], options, threads: 1 });
  const bytes = data.length / shots;
  return Array.from({ length: shots }, (_, shot) =>
    Buffer.from(data.buffer, data.byteOffset).readUIntLE(shot * bytes, bytes),
  );
}
