import type { Circuit } from '@shotyard/circuit';
import type { TargetSource } from '@shotyard/contracts';
import type { Matrix, RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import type { ZodType } from 'zod';
import type { Dropped } from './pauli-propagation/kernels/kernel.ts';

export interface Abilities {
  /**
   * The standard gates that it runs; any other gate reaches it as its definition, recursively.
   * `any` means that it takes every gate as it is written.
   */
  readonly gates: readonly string[] | 'any';
  /** Directed pairs of qubits that a gate may join. Absent means all. */
  readonly couplingMap?: readonly (readonly [number, number])[];
  /** Mid-circuit measurement, reset and classical control. */
  readonly dynamicCircuits: boolean;
  /**
   * Takes `noise` operations, and `flips` on measurements. Programs misread the final measurements
   * themselves (those of `splitFinalMeasurements`), so only the others reach it with `flips`.
   */
  readonly noise: boolean;
  /** The most shots that one row of a request may ask for. Programs split larger numbers. */
  readonly maxShots?: number;
  /** It gives `expectations` alone, and its quote refuses all other work. */
  readonly noShots?: true;
}

/** What is wanted of a circuit, for one row of parameters. */
export type Work = {
  /** The values of the circuit's parameters in every row that will be asked for, if they are known. */
  readonly values?: () => Iterable<Float64Array>;
} & (
  | { readonly kind: 'sample'; readonly circuit: Circuit; readonly shots: number }
  | {
      readonly kind: 'sample-in-bases';
      readonly circuit: Circuit;
      readonly qubits: readonly number[];
      readonly settings: number;
      /** Over all settings. */
      readonly shots: number;
      /** Set if every rotation is a Clifford gate. */
      readonly clifford?: boolean;
    }
  | {
      readonly kind: 'expectations';
      readonly circuit: Circuit;
      readonly observables: readonly Observable[];
    }
  | {
      readonly kind: 'probabilities';
      readonly circuit: Circuit;
      /** How many are listed. */
      readonly outcomes: number;
      readonly sumOfSquares: boolean;
    }
);

/** What a backend without `probabilities` is asked to quote for. */
export type ShotOrValueWork = Exclude<Work, { kind: 'probabilities' }>;

/**
 * The price of some work. Plans are made from it, so it must be a function of the work and the
 * options alone: never of the machine, its kernels or its load.
 */
export interface Quote {
  /** Estimated time for one row on one core of a typical machine. */
  readonly seconds: number;
  /** Peak memory, however many rows follow one another. */
  readonly memoryBytes: number;
  /**
   * The memory cannot be known beforehand, and `memoryBytes` is only a wish. Programs lower it to
   * half of the largest worker's, and the backend keeps within the request's `memoryBytes`.
   */
  readonly elastic?: boolean;
  /** One row is large enough to keep all of a worker's cores busy. */
  readonly parallel: boolean;
  /** Time grows in step with the shots, so that splitting them over shards wastes little. */
  readonly splitShots: boolean;
  /** With `splitShots`, the most parts that are worth the work which each of them repeats. */
  readonly mostParts?: number;
  /**
   * Set if the answer may be approximate, which `auto` never accepts unasked. It names the option
   * that sets the accuracy, and its `reason` completes "it may not be exact: ...".
   */
  readonly approximate?: { readonly option: string; readonly reason: string };
}

export interface Refusal {
  /** Completes "Backend NAME cannot run this circuit: ...". */
  readonly refused: string;
}

export interface Request<Options, Row> {
  readonly circuit: Circuit;
  readonly rows: readonly Row[];
  readonly options: Options;
  /** How many threads it may use. The answer must not depend on this. */
  readonly threads: number;
}

export interface Row {
  /** One value for each of the circuit's parameters. */
  readonly values: Float64Array;
  /** The only source of randomness for this row. */
  readonly random: RandomStream;
}

export interface SampleRow extends Row {
  readonly shots: number;
}

export interface ExpectationRow extends Row {
  /** Positions in the request's `observables`. */
  readonly observables: readonly number[];
}

export interface ExpectationRequest<Options> extends Request<Options, ExpectationRow> {
  readonly observables: readonly Observable[];
  /** What has been set aside for the work, from its quote. */
  readonly memoryBytes?: number;
}

/** One-qubit rotations, each followed by a measurement in the computational basis. */
export interface Bases {
  readonly qubits: readonly number[];
  /** The 2 x 2 unitaries in use. */
  readonly rotations: readonly Matrix[];
  /** Setting s applies `rotations[choices[s * qubits.length + i]]` to `qubits[i]`. */
  readonly choices: Uint32Array;
  /** How many shots each setting takes. */
  readonly shots: readonly number[];
}

export interface BasesRow extends Row {
  readonly bases: Bases;
}

export interface ProbabilityRow extends Pick<Row, 'values'> {
  /** Of all qubits: bit i is that of qubit i. There may be none. */
  readonly outcomes: Shots;
}

export interface ProbabilityRequest<Options> extends Request<Options, ProbabilityRow> {
  readonly sumOfSquares: boolean;
}

/** What a backend that compresses its state has dropped from one row. */
export interface Truncation {
  /** The sum over all cuts of the squared norm dropped; averaged over branches by their shares. */
  readonly discardedWeight: number;
  readonly largestBond: number;
}

/**
 * Independent shots, in random order. Each takes `ceil(numBits / 8)` bytes, and its bit i is bit
 * `i % 8` of its byte `floor(i / 8)`. Spare bits are 0.
 */
export interface Shots {
  readonly count: number;
  readonly numBits: number;
  readonly data: Uint8Array;
  readonly truncation?: Truncation;
}

export interface Expectations {
  /** One for each of the row's observables. */
  readonly values: Float64Array;
  readonly truncation?: Truncation;
  /** From a backend that truncates the observables: what each of them lost. */
  readonly dropped?: readonly Dropped[];
}

/**
 * Each number is multiplied by 2^n, for a circuit of n qubits, so that a typical one is near 1 at
 * any width. Beyond 1,023 qubits a likely outcome can give Infinity.
 */
export interface Probabilities {
  /** One for each of the row's outcomes. */
  readonly scaled: Float64Array;
  /** 2^n times the sum of p^2 over all outcomes, if it was asked for. */
  readonly scaledSumOfSquares?: number;
  readonly truncation?: Truncation;
}

export interface Placement {
  readonly circuit: Circuit;
  /** Entry i is the physical qubit that holds qubit i at the end. */
  readonly finalLayout: readonly number[];
}

/**
 * Something that runs circuits. Only `sample` is required: programs fall back on it where a short
 * cut is missing. Every method gives one answer for each row. To fail a job for a reason that its
 * owner can act on, throw a `JobFailure`.
 */
export interface Backend<Options = unknown> {
  readonly name: string;
  readonly description: string;
  readonly kind: 'simulator' | 'device';
  /** Keeps a simulator from being chosen by `auto`. */
  readonly byNameOnly?: true;
  /** `auto` prefers any other simulator, unless this one is far cheaper. */
  readonly secondChoice?: true;
  readonly abilities: Abilities;
  /** Set on a device that circuits are compiled for. */
  readonly target?: TargetSource;
  /** Checks a job's `backendOptions` and fills in the defaults. */
  readonly options: ZodType<Options>;

  /** The widest circuit of its kind that it runs with default options in this much memory. */
  maxQubits(memoryBytes: number): number;
  /** The code that does the arithmetic in this process, such as `avx2` or `typescript`. */
  kernel?(): string;
  /** Must be quick: it is called at submission. Asked only about work that there is a method for. */
  quote(work: Work, options: Options): Quote | Refusal;

  /**
   * For a device: the circuit on physical qubits and in native gates. Whatever is made of it with
   * `added` gates, measurements and repeats of its own gates is then run as it stands.
   */
  place?(circuit: Circuit, options: Options): Placement | Refusal;

  /** Each shot holds the circuit's `outputBits`. */
  sample(request: Request<Options, SampleRow>): Promise<Shots[]> | Shots[];

  /**
   * Short cut: measures the circuit's final state in many bases. A row's shots come setting after
   * setting, and bit i of each is the outcome on `bases.qubits[i]`.
   */
  sampleInBases?(request: Request<Options, BasesRow>): Promise<Shots[]> | Shots[];

  /**
   * Short cut: values in the final state without shots, averaged over any mid-circuit outcomes
   * and noise. A backend that could only average some trajectories refuses in its quote.
   */
  expectations?(request: ExpectationRequest<Options>): Promise<Expectations[]> | Expectations[];

  /**
   * Short cut: the probabilities of outcomes in the state before any final measurements. The quote
   * refuses a circuit that is dynamic or noisy.
   */
  probabilities?(request: ProbabilityRequest<Options>): Promise<Probabilities[]> | Probabilities[];
}

/** What programs aim at when they cut work into shards by its quote. */
export const SHARD_SECONDS = 0.5;
