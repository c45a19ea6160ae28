import { InputError, type DatasetHeader, type Path } from '@shotyard/contracts';
import type { Dataset } from '@shotyard/datasets';
import { readingSeconds, whyNoShadows } from '../requirements.ts';
import { batchBounds } from '../statistics.ts';
import { Visibility } from '../visibility.ts';
import { snapshotsOf, type Snapshots } from './snapshots.ts';

/** A batch shadow has 4^k numbers. */
const MOST_QUBITS = 10;

/** More batches give a steadier error. They cost little unless matrices are multiplied, or are large. */
export function defaultBatches(settings: number, qubits: number, order: number): number {
  const most = order <= 2 && qubits <= 8 ? 32 : 10;
  // So that the last batch, which takes the remainder, is less than twice the others.
  const even = Math.floor(settings / Math.ceil(settings / most));
  return even > order ? even : Math.min(settings, most);
}

export function whyNoBatches(header: DatasetHeader, qubits: readonly number[]): string | undefined {
  if (qubits.length > MOST_QUBITS) {
    return `Batch shadows take at most ${MOST_QUBITS} qubits, and the subsystem has ${qubits.length}.`;
  }
  return whyNoShadows(header) ?? new Visibility(header.measurement).whyIncomplete(qubits);
}

/** A jackknife leaves one batch out, and must still have `order` of them. */
export function checkBatches(batches: number, settings: number, order: number, path: Path): void {
  if (batches > settings) {
    throw InputError.at(
      [...path, 'batches'],
      `The dataset has only ${settings} settings to make batches of.`,
    );
  }
  if (batches > order) return;
  const message = `With its error, this takes at least ${order + 1} batches of settings, and there are ${batches}.`;
  throw InputError.at(path, message);
}

/** The mean snapshot of a subsystem in each batch of settings. */
export class BatchShadows {
  readonly seconds: number;
  readonly memoryBytes: number;
  readonly #dataset: Dataset;
  readonly #snapshots: Snapshots;
  readonly #size: number;
  readonly #batches: number;

  constructor(dataset: Dataset, qubits: readonly number[], batches: number) {
    const { header } = dataset;
    this.#dataset = dataset;
    this.#snapshots = snapshotsOf(header, qubits);
    this.#size = 4 ** qubits.length;
    this.#batches = batches;
    this.seconds =
      readingSeconds(header) +
      header.settings * this.#snapshots.seconds +
      1e-8 * batches * this.#size;
    // Each batch also has a corrected copy.
    this.memoryBytes = this.#size * (32 + 16 * batches) + 4 * header.shotsPerSetting;
  }

  /** As Pauli vectors. */
  async at(point: number): Promise<Float64Array[]> {
    const add = this.#snapshots.adder();
    const shadows: Float64Array[] = [];
    for (const { start, end } of batchBounds(this.#dataset.header.settings, this.#batches)) {
      const total = new Float64Array(this.#size);
      for await (const { block, from, to } of this.#dataset.spans({ point, start, end })) {
        for (let setting = from; setting < to; setting++) add(block, setting, total);
      }
      for (let index = 0; index < total.length; index++) total[index] /= end - start;
      shadows.push(total);
    }
    return shadows;
  }
}
