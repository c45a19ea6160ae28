import { gunzipSync } from 'node:zlib';
import {
  packedLength,
  unpackBitstrings,
  type DeviceCircuit,
  type RunRecord,
} from '@shotyard/contracts';
import type { StoredRun } from '@shotyard/store';

export function runRecord({ run, description, circuits: stored, data }: StoredRun): {
  json: Uint8Array;
} {
  const circuits = JSON.parse(gunzipSync(stored).toString()) as DeviceCircuit[];
  let at = 0;
  const bitstrings =
    data &&
    circuits.map((one) => unpackBitstrings(data.subarray(at, (at += packedLength(one))), one));
  const calibration = description?.calibration ?? null;
  const record: RunRecord = { ...run, calibration, circuits, bitstrings };
  return { json: Buffer.from(JSON.stringify(record)) };
}
