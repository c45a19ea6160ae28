import { formatBytes, InputError, type DatasetHeader, type Path } from '@shotyard/contracts';
import { blockBytes, datasetBytes, pointsOf } from '@shotyard/datasets';
import { SHARD_SECONDS } from '@shotyard/engines';
import { sum } from '@shotyard/linalg';
import { DATASET_CACHE_BYTES } from '../job-datasets.ts';
import { ResultSize } from '../job-size.ts';
import type { FinishedShard, Shard } from '../program.ts';
import { partsByPub, planPubs, runPieces, type Piece, type PubLoad } from '../pubs/pub-shards.ts';
import { noValue, type Analysis, type Asked, type Subject } from './analysis.ts';
import { calibrationVector } from './calibration.ts';
import { expectations, passOf } from './expectation/expectations.ts';
import type { Estimate, Quantity, QuantityOf } from './quantities.ts';
import { Questioning } from './questioning.ts';
import { inUnits } from './requirements.ts';
import { densityMatrix } from './subsystem/density-matrix.ts';
import { moments } from './subsystem/moments.ts';
import { overlap } from './subsystem/overlap.ts';
import { crossEntropy } from './xeb/cross-entropy.ts';

const ESTIMATE_BYTES = 300;
/** For work that no more workers can shorten. */
const LONGEST_SECONDS = 3600;

/** For each piece of a shard, the parts of its rows. */
export type Parts = unknown[][];

export type TypedEstimate = Estimate & { readonly type: string };

interface Planned {
  readonly analysis: Analysis;
  /** The positions of its quantities. */
  readonly members: readonly number[];
  /** Each point is this many rows, which share out its settings. */
  readonly parts: number;
}

function analysisOf(
  asked: Asked<Exclude<Quantity, { type: 'expectation' }>>,
  questioning: Questioning,
): Analysis {
  switch (asked.type) {
    case 'density-matrix':
      return densityMatrix(asked, questioning);
    case 'overlap':
    case 'fidelity':
      return overlap(asked, questioning);
    case 'xeb':
    case 'self-xeb':
      return crossEntropy(asked, questioning.subject);
    case 'calibration':
      return calibrationVector(asked, questioning.subject);
    default:
      return moments(asked, questioning);
  }
}

function analysesOf(
  quantities: readonly Quantity[],
  path: Path,
  questioning: Questioning,
): Omit<Planned, 'parts'>[] {
  const passes = new Map<string, (Asked<QuantityOf<'expectation'>> & { position: number })[]>();
  const others = quantities.flatMap((quantity, position) => {
    const asked = { ...quantity, path: [...path, position] };
    if (asked.type !== 'expectation')
      return [{ analysis: analysisOf(asked, questioning), members: [position] }];
    const key = passOf(asked);
    if (!passes.has(key)) passes.set(key, []);
    passes.get(key)!.push({ ...asked, position });
    return [];
  });
  const together = [...passes.values()].flatMap((group) =>
    expectations(group, questioning).map(({ analysis, members }) => ({
      analysis,
      members: members.map((i) => group[i].position),
    })),
  );
  return [...together, ...others];
}

/** Edges lie between blocks where there are enough of them, so that no block is read twice. */
function edgeOf(
  { settings, settingsPerBlock }: DatasetHeader,
  parts: number,
  part: number,
): number {
  const step = settings >= 2 * parts * settingsPerBlock ? settingsPerBlock : 1;
  return Math.min(settings, step * Math.round((part * Math.ceil(settings / step)) / parts));
}

/** A list of quantities, checked against a dataset's header and cut into shards. */
export class Inquiry {
  readonly #header: DatasetHeader;
  readonly #types: readonly string[];
  readonly #planned: readonly Planned[];

  /** `paths` are those of the list and of the dataset. */
  constructor(
    quantities: readonly Quantity[],
    paths: { list: Path; dataset: Path },
    { dataset, job }: Omit<Subject, 'id'>,
    id: () => string | undefined,
  ) {
    const units = inUnits(dataset, paths.dataset);
    const subject = {
      dataset: units,
      job,
      get id() {
        return id();
      },
    };
    this.#header = units.header;
    this.#types = quantities.map(({ type }) => type);
    const size = new ResultSize();
    this.#planned = analysesOf(quantities, paths.list, new Questioning(subject)).map(
      ({ analysis, members }) => {
        const { divisible, seconds, partBytes = 0 } = analysis;
        const path = [...paths.list, members[0]];
        const worthwhile = Math.ceil(seconds / Math.max(SHARD_SECONDS, 1e-6 * partBytes));
        const parts = divisible ? Math.max(1, Math.min(units.header.settings, worthwhile)) : 1;
        size.add(
          pointsOf(units.header) * (ESTIMATE_BYTES * members.length + parts * partBytes),
          path,
        );
        checkCost(analysis, parts, job.memoryBytes, path);
        return { analysis, members, parts };
      },
    );
  }

  /** For all points. */
  get seconds(): number {
    return pointsOf(this.#header) * sum(this.#planned.map(({ analysis }) => analysis.seconds));
  }

  plan(): Shard<Piece[]>[] {
    const header = this.#header;
    const blocks = 6 * blockBytes(header, Math.min(header.settings, header.settingsPerBlock));
    const reading = Math.min(DATASET_CACHE_BYTES, datasetBytes(header)) + blocks;
    const loads = this.#planned.map(({ analysis, members, parts }): PubLoad => {
      const { seconds, memoryBytes, partBytes = 0 } = analysis;
      const quote = {
        seconds: seconds / parts,
        memoryBytes: memoryBytes + reading,
        parallel: false,
        splitShots: false,
      };
      return {
        rows: pointsOf(header) * parts,
        quote,
        rowBytes: partBytes + ESTIMATE_BYTES * members.length,
      };
    });
    return planPubs(loads);
  }

  run(pieces: readonly Piece[]): Promise<Parts> {
    return runPieces(pieces, async ({ pub, start, end }) => {
      const { analysis, parts } = this.#planned[pub];
      const found: unknown[] = [];
      for (let row = start; row < end; row++) {
        const [first, last] = [0, 1].map((next) =>
          edgeOf(this.#header, parts, (row % parts) + next),
        );
        found.push(await analysis.run({ point: Math.floor(row / parts), start: first, end: last }));
      }
      return found;
    });
  }

  /** Point after point, and within a point in the order of the quantities. */
  conclude(stage: readonly FinishedShard<Piece[], Parts>[]): TypedEstimate[] {
    const count = this.#types.length;
    const estimates = new Array<TypedEstimate>(pointsOf(this.#header) * count);
    partsByPub(stage).forEach((byPiece, index) => {
      const { analysis, members, parts } = this.#planned[index];
      const rows = byPiece.flat(1);
      for (let point = 0; point * parts < rows.length; point++) {
        analysis.conclude(rows.slice(point * parts, (point + 1) * parts)).forEach((estimate, i) => {
          estimates[point * count + members[i]] = {
            type: this.#types[members[i]],
            ...finite(estimate),
          };
        });
      }
    });
    return estimates;
  }
}

function checkCost(
  { seconds, memoryBytes }: Analysis,
  parts: number,
  available: number,
  path: Path,
): void {
  const advice = 'Take a smaller subsystem, a lower order or fewer batches.';
  if (memoryBytes > available) {
    throw InputError.at(
      path,
      `This would take ${formatBytes(memoryBytes)} of memory, and the largest worker has ${formatBytes(available)}. ${advice}`,
    );
  }
  if (seconds / parts > LONGEST_SECONDS) {
    throw InputError.at(
      path,
      `This would keep one core busy for about ${Math.round(seconds / parts / 3600)} hours. ${advice}`,
    );
  }
}

/** One value that overflows must not cost a job its others, or its dataset. */
function finite(estimate: Estimate): Estimate {
  const { value, stderr } = estimate;
  return Number.isFinite(value ?? 0) && Number.isFinite(stderr ?? 0)
    ? estimate
    : noValue('The estimate overflows.');
}
