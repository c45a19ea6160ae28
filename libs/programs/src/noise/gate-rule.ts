import { GATE_ALIASES, type Noise } from '@shotyard/circuit';
import { InputError, quoted, type NoiseSource, type Path } from '@shotyard/contracts';
import { readChannel, type NoiseChannel } from '@shotyard/quantum';

const standardName = (name: string): string => GATE_ALIASES.get(name) ?? name;

const origins = new WeakMap<NoiseChannel, Path>();

/** Where the job gives a channel that follows a gate. */
export function originOf(channel: NoiseChannel): Path | undefined {
  return origins.get(channel);
}

/** One entry of a job's `noise.gates`. */
export class GateRule {
  readonly path: Path;
  /** In their standard spellings. */
  readonly names: ReadonlySet<string>;
  readonly qubits: readonly number[] | undefined;
  readonly #qubitSet: ReadonlySet<number>;
  readonly #channelFor: (gateQubits: number) => NoiseChannel;

  constructor({ on, qubits, channel }: NoiseSource['gates'][number], path: Path) {
    if (on.includes('measure')) {
      const message = 'A measurement is not a gate. Its errors go in "readout".';
      throw InputError.at([...path, 'on', on.indexOf('measure')], message);
    }
    this.path = path;
    this.names = new Set(on.map(standardName));
    this.qubits = qubits;
    this.#qubitSet = new Set(qubits);
    this.#channelFor = readChannel(channel, [...path, 'channel']);
  }

  /** Whether the qubits are all among the rule's, in any order. */
  covers(qubits: readonly number[]): boolean {
    return !this.qubits || qubits.every((qubit) => this.#qubitSet.has(qubit));
  }

  /** A list as long as the gate is its qubits in order. A longer one is a region. */
  matches(qubits: readonly number[]): boolean {
    if (this.qubits?.length !== qubits.length) return this.covers(qubits);
    return this.qubits.every((qubit, i) => qubit === qubits[i]);
  }

  /** A one-qubit channel acts on each of a gate's qubits. */
  noiseAfter(name: string, qubits: readonly number[]): Noise[] {
    const channel = this.#channelFor(qubits.length);
    const isWhole = channel.numQubits === qubits.length;
    if (!isWhole && channel.numQubits > 1) {
      const message = `The channel acts on ${channel.numQubits} qubits, but ${quoted(name)} on ${qubits.length}.`;
      throw InputError.at([...this.path, 'channel'], message);
    }
    if (channel.paulis?.length === 0) return [];
    if (!origins.has(channel)) origins.set(channel, [...this.path, 'channel']);
    const targets = isWhole ? [qubits] : qubits.map((qubit) => [qubit]);
    return targets.map((on) => ({ kind: 'noise', channel, qubits: on }));
  }
}
