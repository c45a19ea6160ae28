import { InputError, type ChannelSource, type Path } from '@shotyard/contracts';
import type { Complex } from '@shotyard/linalg';
import { Channel, qubitsOfSize, readChannel } from '@shotyard/quantum';
import type { JobContext } from '../../program.ts';
import { checkProducts, checkWidth, MOST } from '../limits.ts';
import { readSteps, type CircuitSteps } from './circuit-steps.ts';
import { checkOneSource, CIRCUIT_KEYS, readEntries, readSquare } from './given.ts';
import type { ChannelObject } from './inspected.ts';
import type { ChannelObjectSource } from './schema.ts';

const SOURCES = { circuit: CIRCUIT_KEYS, channel: ['numQubits'] };

type MatrixSource = Exclude<Extract<ChannelSource, { data: unknown }>, { type: 'kraus' }>;

export function channelObject(numQubits: number, make: () => Channel, path: Path): ChannelObject {
  checkWidth(numQubits, MOST.channelQubits, 'A channel', path);
  return { kind: 'channel', numQubits, entries: 16 ** numQubits, work: 64 ** numQubits, make };
}

function fromCircuit(circuit: CircuitSteps, path: Path): ChannelObject {
  const make = (): Channel => {
    let channel = Channel.identity(circuit.numQubits);
    for (const { by, qubits } of circuit.steps()) {
      channel = channel.compose(by instanceof Channel ? by : Channel.fromOperator(by), qubits);
    }
    return channel;
  };
  const object = channelObject(circuit.numQubits, make, path);
  return { ...object, work: circuit.work(2 * object.entries) };
}

function fromKraus(data: readonly (readonly (readonly Complex[])[])[], path: Path): ChannelObject {
  const squares = data.map((rows, k) => readSquare(rows, MOST.channelQubits, [...path, k]));
  const { numQubits } = squares[0];
  const odd = squares.findIndex((square) => square.numQubits !== numQubits);
  if (odd >= 0) {
    const message = `This operator has ${data[odd].length} rows, but the first ${data[0].length}.`;
    throw InputError.at([...path, odd], message);
  }
  const work = data.length * 16 ** numQubits;
  checkProducts(work, path);
  const make = (): Channel => Channel.fromKraus(squares.map(({ matrix }) => matrix));
  return { ...channelObject(numQubits, make, path), work };
}

function fromMatrix({ type, data }: MatrixSource, path: Path): ChannelObject {
  const [rows, cols] = [data.length, data[0].length];
  const isIsometry = type === 'stinespring';
  const numQubits = qubitsOfSize(isIsometry ? cols : Math.sqrt(cols));
  if (numQubits === undefined || (isIsometry ? rows % cols !== 0 : rows !== cols)) {
    const shape = isIsometry ? '(k 2^n) x 2^n' : '4^n x 4^n';
    throw InputError.at(path, `Expected a ${shape} matrix, but got ${rows} x ${cols}.`);
  }
  checkWidth(numQubits, MOST.channelQubits, 'A channel', path);
  const matrix = readEntries(data, path);
  return channelObject(numQubits, () => Channel.fromMatrix(type, matrix), path);
}

export function readChannelObject(
  source: ChannelObjectSource,
  path: Path,
  job: JobContext,
): ChannelObject {
  checkOneSource(source, SOURCES, path);
  const { circuit, numQubits } = source;
  if (circuit !== undefined) {
    return fromCircuit(readSteps({ ...source, circuit }, false, path, job), [...path, 'circuit']);
  }
  const channel = source.channel!;
  if ((channel.type === 'depolarizing') !== (numQubits !== undefined)) {
    const message = 'A depolarizing channel needs its width, and no other channel takes one.';
    throw InputError.at([...path, 'numQubits'], message);
  }
  const place = [...path, 'channel'];
  if (channel.type === 'kraus') return fromKraus(channel.data, [...place, 'data']);
  if ('data' in channel) return fromMatrix(channel, [...place, 'data']);
  checkWidth(numQubits ?? 1, MOST.channelQubits, 'A channel', [...path, 'numQubits']);
  const noise = readChannel(channel, place)(numQubits ?? 1);
  return channelObject(noise.numQubits, () => Channel.fromKraus(noise.kraus()), place);
}
