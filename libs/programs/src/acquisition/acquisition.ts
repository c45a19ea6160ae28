import { InputError, type DatasetHeader, type Path } from '@shotyard/contracts';
import {
  Block,
  blockBytes,
  DatasetBuilder,
  headerFor,
  type PackedDataset,
  type Range,
} from '@shotyard/datasets';
import {
  bytesPerShot,
  SHARD_SECONDS,
  type Quote,
  type Refusal,
  type Truncation,
} from '@shotyard/engines';
import type { Executor } from '../execution/executor.ts';
import type { JobContext, Shard, ShardContext } from '../program.ts';
import { planPubs, type Piece } from '../pubs/pub-shards.ts';
import type { Sweep } from '../pubs/sweep.ts';
import { joinTruncations, truncationOfPub } from '../results/truncation.ts';
import { brickwork } from './brickwork.ts';
import { dilation } from './dilation.ts';
import { drawSettings } from './draw-settings.ts';
import type { Instrument, Measuring, Specimen } from './instrument.ts';
import { localBases } from './local-bases.ts';
import type { Protocol } from './protocol.ts';

/** What the settings and shots of one row may take while it runs. */
const ROW_BYTES = 24 * 2 ** 20;
/** Drawing a qubit's setting, and putting it and an outcome in their planes. */
const BOOKKEEPING_SECONDS = 2e-8;

/** The block of one row. */
export interface Taken {
  readonly bytes: Uint8Array;
  readonly truncation: Truncation | undefined;
}

/** A backend's offer for one point, whose settings are shared among `parts` rows. */
interface Division {
  readonly quote: Quote;
  readonly measuring: Measuring;
  readonly parts: number;
}

function instrumentFor(specimen: Specimen, header: DatasetHeader): Instrument {
  const { measurement, shotsPerSetting } = header;
  if (measurement.kind === 'bases' || measurement.kind === 'unitaries')
    return localBases(specimen, header);
  if (specimen.twirl)
    throw InputError.at(
      ['input', 'twirl'],
      `Only one-qubit bases can be twirled, not a ${measurement.kind}.`,
    );
  if (measurement.kind === 'dilation') return dilation(specimen, measurement.effects);
  if (measurement.kind === 'brickwork')
    return brickwork(specimen, measurement.depth, shotsPerSetting);
  throw InputError.at(['input', 'settings'], 'That dataset has outcomes, but not their settings.');
}

/** Each row may repeat the simulation, so a row's own work is never made shorter than that. */
function divide(
  executor: Executor,
  instrument: Instrument,
  settings: number,
  fewest: number,
): Division | Refusal {
  const offerFor = (parts: number): Division | Refusal => {
    const measuring = instrument.on(executor, Math.ceil(settings / parts));
    if ('refused' in measuring) return measuring;
    return {
      quote: { ...measuring.quote, seconds: parts * measuring.quote.seconds },
      measuring,
      parts,
    };
  };
  const coarse = offerFor(fewest);
  if ('refused' in coarse || coarse.measuring.quote.seconds <= SHARD_SECONDS) return coarse;
  const finest = offerFor(settings);
  if ('refused' in finest) return coarse;
  const { seconds, mostParts = Infinity } = coarse.measuring.quote;
  const repeated = finest.measuring.quote.seconds;
  const further = Math.min(
    mostParts,
    Math.ceil((seconds - repeated) / Math.max(SHARD_SECONDS, repeated)),
  );
  return further > 1 ? offerFor(Math.min(settings, fewest * further)) : coarse;
}

/** The taking of a dataset: rows of consecutive settings, point after point of the sweep. */
export class Acquisition {
  readonly header: DatasetHeader;
  readonly #sweep: Sweep;
  readonly #protocol: Protocol;
  readonly #division: Division;
  readonly #workingBytes: number;

  constructor(specimen: Specimen, sweep: Sweep, protocol: Protocol, job: JobContext, path: Path) {
    const { circuit, qubits, twirl } = specimen;
    const { measurement, settings, shotsPerSetting, given } = protocol;
    const isAll = qubits.length === circuit.numQubits && qubits.every((qubit, i) => qubit === i);
    const description = {
      numQubits: qubits.length,
      qubits: isAll ? undefined : [...qubits],
      shape: [...sweep.shape],
      ...{ settings, shotsPerSetting, measurement },
      random: given?.random ?? true,
      twirled: twirl,
    };
    this.header = headerFor(description, path);
    this.#sweep = sweep;
    this.#protocol = protocol;
    const instrument = instrumentFor(specimen, this.header);
    const settingBytes =
      instrument.settingBytes + 2 * shotsPerSetting * bytesPerShot(qubits.length);
    const fewest = Math.min(settings, Math.ceil((settings * settingBytes) / ROW_BYTES));
    this.#division = job.backends.choose(path, circuit, (on) =>
      divide(on, instrument, settings, fewest),
    );
    this.#workingBytes = Math.ceil(settings / this.#division.parts) * settingBytes;
  }

  plan(): Shard<Piece[]>[] {
    const { measuring, parts } = this.#division;
    const settings = Math.ceil(this.header.settings / parts);
    const quote = {
      ...measuring.quote,
      seconds: measuring.quote.seconds + BOOKKEEPING_SECONDS * settings * this.header.numQubits,
      memoryBytes: measuring.quote.memoryBytes + this.#workingBytes,
    };
    return planPubs([
      { rows: this.#sweep.rows * parts, quote, rowBytes: blockBytes(this.header, settings) },
    ]);
  }

  async take(
    [{ start, end }]: readonly Piece[],
    { random, threads }: ShardContext,
  ): Promise<Taken[]> {
    const taken: Taken[] = [];
    for (let row = start; row < end; row++) {
      const range = this.#rangeOf(row);
      const block = new Block(this.header, range.end - range.start);
      if (this.#protocol.given) await this.#protocol.given.fill(block, range);
      else drawSettings(block, random.fork(row, 'settings'));
      const run = {
        values: this.#sweep.values(range.point),
        random: random.fork(row, 'shots'),
        threads,
      };
      const reports = (await this.#division.measuring.measure(block, run)).filter(
        (report) => !!report,
      );
      taken.push({
        bytes: block.bytes,
        truncation: reports.length > 0 ? joinTruncations(reports) : undefined,
      });
    }
    return taken;
  }

  /** From all rows, in order. */
  truncation(rows: readonly Taken[]): Pick<DatasetHeader, 'discardedWeight' | 'largestBond'> {
    const { discardedWeight, largestBond } = truncationOfPub(
      rows.map(({ truncation }) => truncation),
      this.#division.parts,
    );
    return discardedWeight && largestBond
      ? { discardedWeight: Array.from(discardedWeight), largestBond: Array.from(largestBond) }
      : {};
  }

  /** From all rows, in order. */
  pack(rows: readonly Taken[]): PackedDataset {
    const builder = new DatasetBuilder(this.header);
    rows.forEach(({ bytes }, row) => {
      const { point, start, end } = this.#rangeOf(row);
      builder.write(point, start, new Block(this.header, end - start, bytes));
    });
    return builder.finish(this.truncation(rows));
  }

  #rangeOf(row: number): Range {
    const { parts } = this.#division;
    const edge = (part: number): number => Math.floor((part * this.header.settings) / parts);
    return {
      point: Math.floor(row / parts),
      start: edge(row % parts),
      end: edge((row % parts) + 1),
    };
  }
}
