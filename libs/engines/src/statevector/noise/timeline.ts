import { bitsRead, type Noise } from '@shotyard/circuit';
import type { GateRun, Step } from '../../dynamic/steps.ts';
import { usualRun } from './kraus-operators.ts';

/** The lengths of pieces, longest first. A piece starts at a multiple of its length. */
const PIECE_LENGTHS = [1024, 256, 64, 16, 4, 1];

export function joined(runs: readonly GateRun[]): GateRun {
  const weight = runs.reduce((total, run) => total + run.weight, 0);
  return { kind: 'gates', calls: runs.flatMap(({ calls }) => calls), weight };
}

export interface Entry {
  /** Gates, or a channel that is not a mixture of Paulis. */
  readonly step: GateRun | Noise;
  /** The gates themselves, or the channel's usual operator. */
  readonly run: GateRun;
  readonly readsBits: boolean;
}

/** What a noisy circuit does to the state when nothing unusual happens, in the order of its steps. */
export class Timeline {
  readonly entries: Entry[] = [];
  readonly #places = new Map<GateRun | Noise, number>();
  readonly #pieces = PIECE_LENGTHS.map(() => new Map<number, GateRun>());

  constructor(steps: readonly Step[]) {
    for (const step of steps) {
      if (step.kind !== 'gates' && (step.kind !== 'noise' || step.channel.paulis)) continue;
      const run = step.kind === 'gates' ? step : usualRun(step);
      const readsBits = run.calls.some((call) => bitsRead(call).length > 0);
      this.#places.set(step, this.entries.push({ step, run, readsBits }) - 1);
    }
  }

  /** Undefined for an error. One `Noise` may stand at several places, so `guess` is tried first. */
  placeOf(step: GateRun | Noise, guess: number): number | undefined {
    return this.entries.at(guess)?.step === step ? guess : this.#places.get(step);
  }

  /**
   * The entries from `start` up to `end` as a few pieces. Whatever the ranges, each entry is in only
   * one piece of each length, so all trajectories together need few programs.
   */
  pieces(start: number, end: number): GateRun[] {
    const pieces: GateRun[] = [];
    for (let at = start; at < end;) {
      const level = PIECE_LENGTHS.findIndex((length) => at % length === 0 && at + length <= end);
      const next = at + PIECE_LENGTHS[level];
      const known = this.#pieces[level];
      if (!known.has(at)) known.set(at, joined(this.entries.slice(at, next).map(({ run }) => run)));
      pieces.push(known.get(at)!);
      at = next;
    }
    return pieces;
  }
}
