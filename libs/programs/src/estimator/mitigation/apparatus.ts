import type { Circuit } from '@shotyard/circuit';
import type { BasesRow, Placement, Refusal, Shots } from '@shotyard/engines';
import type { BasesWork, Execution, Executor, RowValues } from '../../execution/executor.ts';
import type { Question } from '../estimation.ts';
import type { Methods } from '../methods.ts';
import { most } from '../shot-plan.ts';
import { FEWEST_CALIBRATION_SHOTS, countsOf, shotsOfTwirl, type Design } from './design.ts';
import { patternsFor } from './flipped-bases.ts';
import { Folding } from './folding.ts';
import { variantOf, type Style, type Variant } from './variant.ts';

export type Sampling = Execution<BasesRow, Shots>;

/** A PUB on one backend. */
export interface Setup {
  readonly executor: Executor;
  readonly question: Question;
  readonly methods: Methods;
  readonly design: Design;
  readonly spell: Style['spell'];
  /** The work at one point is done in this many parts, each with its own calibration. */
  readonly parts: number;
  /** The rows that share a point's shots at one factor: its twirls, or else one for each part. */
  readonly rounds: number;
}

/** The most settings that one round has. */
export function settingsOf({ design, methods, rounds }: Setup): number {
  const settingsFor = (count: number): number =>
    methods.twirlsMeasurements ? patternsFor(count) : 1;
  return most(design.plans, (plan) =>
    countsOf(plan, rounds).reduce((sum, count) => sum + settingsFor(count), 0),
  );
}

/** Makes the circuits of a PUB, on the qubits that a device has chosen for it. */
export class Apparatus {
  readonly qubits: readonly number[];
  /** One for each noise factor. */
  readonly foldings: readonly Folding[];
  readonly #setup: Setup;
  readonly #source: Circuit;
  readonly #style: Style;
  readonly #work: BasesWork;

  /** Without a `placement`, the circuit is taken as it is written, which is enough for a quote. */
  constructor(setup: Setup, placement?: Placement) {
    const { question, methods, design, spell, rounds } = setup;
    const physical = (qubit: number): number => placement?.finalLayout[qubit] ?? qubit;
    this.#setup = setup;
    this.#source = placement?.circuit ?? question.circuit;
    this.#style = { twirls: methods.twirlsGates, spell };
    this.qubits = design.qubits.map(physical);
    this.foldings = design.factors.map((factor) => new Folding(this.#source, factor));
    this.#work = {
      qubits: this.qubits,
      turned: design.turned.map(physical),
      flips: design.qubits.map(question.readout),
      clifford: true,
      settings: Math.max(1, settingsOf(setup)),
      shots: Math.max(1, shotsOfTwirl(design.plans, rounds)),
    };
  }

  /** `values` are those of the PUB's own parameters. */
  folded(
    folding: Folding,
    shift: number,
    values: RowValues,
  ): { variant: Variant; sampling: Sampling } | Refusal {
    const variant = variantOf(this.#source, (gate) => folding.foldsOf(gate, shift), this.#style);
    if ('refused' in variant) return variant;
    const { executor } = this.#setup;
    const sampling = executor.samplingInBases(variant.circuit, this.#work, function* () {
      for (const own of values()) yield variant.values(own);
    });
    return 'refused' in sampling ? sampling : { variant, sampling };
  }

  /** A circuit with no gate. `counts` has the shots of each of its twirls. */
  calibration(): { sampling: Sampling; counts: number[] } | Refusal | undefined {
    const { executor, design, parts } = this.#setup;
    if (!design.calibration) return undefined;
    const { shots, twirls } = design.calibration;
    const each = Math.ceil(
      Math.max(shots / parts, Math.min(shots, FEWEST_CALIBRATION_SHOTS)) / twirls,
    );
    const idle: Circuit = {
      ...this.#source,
      numBits: 0,
      registers: [],
      parameters: [],
      operations: [],
    };
    const work = { ...this.#work, settings: twirls * patternsFor(each), shots: twirls * each };
    const sampling = executor.samplingInBases(idle, work);
    if ('refused' in sampling) return sampling;
    return { sampling, counts: new Array<number>(twirls).fill(each) };
  }
}
