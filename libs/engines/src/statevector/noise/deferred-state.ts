import type { Noise } from '@shotyard/circuit';
import type { BranchState, Outcome } from '../../dynamic/branch-state.ts';
import { HEAVIEST_RUN, type GateRun } from '../../dynamic/steps.ts';
import { compile } from '../compile/compile.ts';
import type { Simulation } from '../simulation.ts';
import type { State } from '../state.ts';
import { joined, type Timeline } from './timeline.ts';

/** Compiled for a simulation that has a home, it only brings the qubits there. */
const NO_GATES = joined([]);

/**
 * A state whose gates wait until it is looked at or copied. Noise cuts a circuit into single gates,
 * and this joins them again, so that all that lies between two forks is fused and blocked together.
 */
export class DeferredState implements BranchState<DeferredState> {
  readonly #simulation: Simulation;
  readonly #timeline: Timeline;
  readonly #state: State;
  /** These runs wait, and after them the timeline's entries from `#start` up to `#end`. */
  #runs: GateRun[] = [];
  #start = 0;
  #end = 0;
  #weight = 0;

  constructor(simulation: Simulation, timeline: Timeline, state: State) {
    this.#simulation = simulation;
    this.#timeline = timeline;
    this.#state = state;
  }

  apply(run: GateRun, bits: Uint8Array): void {
    const place = this.#timeline.placeOf(run, this.#end);
    if (place !== undefined) return this.#defer(place, bits);
    this.#closeRange();
    this.#runs.push(run);
    this.#addWeight(run);
  }

  applyUsualKraus(noise: Noise): void {
    this.#defer(this.#timeline.placeOf(noise, this.#end)!);
  }

  #defer(place: number, bits?: Uint8Array): void {
    if (place !== this.#end) {
      this.#closeRange();
      this.#start = place;
    }
    this.#end = place + 1;
    const { run, readsBits } = this.#timeline.entries[place];
    // The bits may change before anything else makes the gates run.
    if (readsBits) this.upToDate(bits);
    else this.#addWeight(run);
  }

  #addWeight({ weight }: GateRun): void {
    this.#weight += weight;
    if (this.#weight >= HEAVIEST_RUN) this.upToDate();
  }

  #closeRange(): void {
    this.#runs.push(...this.#timeline.pieces(this.#start, this.#end));
    this.#start = this.#end;
  }

  /** Runs all that waits. */
  upToDate(bits?: Uint8Array): State {
    this.#closeRange();
    const runs = this.#runs;
    const state = this.#state;
    if (runs.length === 0) return state;
    this.#runs = [];
    this.#weight = 0;
    const { home, kernels } = this.#simulation;
    if (!home) {
      state.run(compile(joined(runs).calls, state.layout, kernels), bits);
      return state;
    }
    for (const run of state.layout === home ? runs : [NO_GATES, ...runs]) {
      state.apply(run, bits);
      state.layout = home;
    }
    return state;
  }

  chanceOfOne(qubit: number): number {
    return this.upToDate().chanceOfOne(qubit);
  }

  collapse(qubit: number, outcome: Outcome, chance: number, left: Outcome): void {
    this.upToDate().collapse(qubit, outcome, chance, left);
  }

  resetIfUnentangled(qubit: number): boolean {
    return this.upToDate().resetIfUnentangled(qubit);
  }

  krausChances(noise: Noise): readonly number[] {
    return this.upToDate().krausChances(noise);
  }

  applyKraus(noise: Noise, index: number, chance: number): void {
    this.upToDate().applyKraus(noise, index, chance);
  }

  copy(): DeferredState {
    return new DeferredState(this.#simulation, this.#timeline, this.upToDate().copy());
  }

  free(): void {
    this.#state.free();
  }
}
