import { deflateSync, inflateSync } from 'node:zlib';
import { writeNpz } from '@shotyard/formats';
import { describe, expect, it } from 'vitest';
import { toJobDocument } from './to-job-document.ts';
import { toQiskitParams, toQiskitResult } from './to-qiskit.ts';

const PASSTHROUGH =
  '{"b": [12345678901234567890123, 1.0, NaN, -Infinity], "2": {"passthrough_data": "}],\\"NaN"}}';

const tensor = (shape: number[], values: number[]): object => ({
  data: deflateSync(Float64Array.from(values)).toString('base64'),
  shape,
  dtype: 'f64',
});

function bodyOf(
  { program = {}, options = {}, item = {}, params = {} },
  data = PASSTHROUGH,
): Buffer {
  const circuit_arguments = tensor([2, 1], [0.5, 1]);
  const quantum_program = {
    shots: 3,
    circuits: { data: ['OPENQASM 3;'] },
    passthrough_data: '@',
    items: [{ item_type: 'circuit', circuit_arguments, shape: [], ...item }],
    semantic_role: 'rôle',
    ...program,
  };
  const all = { schema_version: 'v2.0', quantum_program, options, ...params };
  const body = { program_id: 'executor', backend: 'statevector', params: all };
  return Buffer.from(JSON.stringify(body).replace('"@"', data));
}

describe("the translation of the client's Executor", () => {
  const registers = [{ name: 'a","counts":', size: 11 }];
  const json = Buffer.from(JSON.stringify({ pubs: [{ shape: [], registers, counts: [] }] }));
  const shots = [0b101_0000_0011, 0b010_1100_0000, 0b000_0000_0001];
  const data = Uint8Array.from(shots.flatMap((shot) => [shot >> 8, shot & 255]));
  const npz = Buffer.concat(writeNpz([{ name: `pub0_${registers[0].name}`, shape: [3, 2], data }]));
  const resultOf = (note?: string): string =>
    Buffer.concat(toQiskitResult({ program: 'executor', note, json, npz })).toString();

  it('gives back the passthrough data as they were written', () => {
    const { note, document } = toJobDocument({ body: bodyOf({}) });
    const text = Buffer.from(document).toString();
    expect(JSON.parse(text).input.pubs[0].parameters).toEqual([[0.5], [1]]);
    expect(resultOf(note)).toContain(`"semantic_role":"rôle","passthrough_data":${PASSTHROUGH}}`);
    const params = toQiskitParams({ program: 'executor', note, document: text });
    expect(Buffer.concat(params).toString()).toContain(`"passthrough_data":${PASSTHROUGH}}`);
  });

  it('packs shots with no gaps, from bit 0 of the first', () => {
    const packed = JSON.parse(resultOf()).data[0].results[registers[0].name];
    expect(packed).toMatchObject({ dtype: 'bool', shape: [3, 11] });
    const bytes = inflateSync(Buffer.from(packed.data, 'base64'));
    expect(bytes).toHaveLength(5);
    expect(bytes.readUIntLE(0, 5)).toBe(shots[0] + shots[1] * 2 ** 11 + shots[2] * 2 ** 22);
  });

  it.each<[Parameters<typeof bodyOf>[0], RegExp]>([
    [{ params: { schema_version: 'v3.0' } }, /schema_version: .*"v3.0"/],
    [{ program: { meas_level: 'kerneled' } }, /meas_level: Only "classified"/],
    [{ program: { circuits: { data: [] } } }, /1 items, but 0 circuits/],
    [{ program: { circuits: { b64_data: 'AA', qpy_version: 17, num_programs: 1 } } }, /QPY file/],
    [{ options: { init_qubits: false } }, /init_qubits/],
    [{ options: { scheduler_timing: true } }, /scheduler_timing/],
    [{ options: { stretch_values: true } }, /stretch_values/],
    [{ options: { experimental: { fast: 1 } } }, /experimental.*fast/],
    [{ item: { circuit_arguments: tensor([3], [1, 2]) } }, /Expected 3 numbers/],
    [{ item: { circuit_arguments: tensor([2], [1, NaN]) } }, /Number 1 .* NaN/],
    [{ item: { circuit_arguments: tensor([1e9, 0], []) } }, /may have 4194304 numbers/],
  ])('refuses %j', (change, message) => {
    expect(() => toJobDocument({ body: bodyOf(change) })).toThrow(message);
  });

  it('refuses passthrough data that are no JSON', () => {
    expect(() => toJobDocument({ body: bodyOf({}, '[1 2]') })).toThrow(/passthrough_data: .*JSON/);
  });
});
