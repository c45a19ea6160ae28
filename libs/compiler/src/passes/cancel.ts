import type { Matrix } from '@shotyard/linalg';
import { qubitsOfStep, turn, type Link, type Step } from '../steps.ts';
import { followedBy, isDiagonal, isIdentity, isPhase } from '../turns.ts';

/** The diagonal steps on one qubit since its last step that is not. They all commute. */
interface Run {
  /** The place in the output of the turn that began the run, and the run before that turn. */
  readonly opening: { readonly at: number; readonly earlier: Run } | undefined;
  readonly czs: OpenCz[];
  /** It has a step that can never cancel. */
  isPinned: boolean;
}

interface OpenCz {
  readonly at: number;
  readonly runs: readonly [Run, Run];
}

const newRun = (opening?: Run['opening']): Run => ({ opening, czs: [], isPinned: false });

class Canceller {
  readonly #output: (Step | undefined)[] = [];
  /** By qubit: the product of the turns that are not yet in the output. */
  readonly #pending: (Matrix | undefined)[] = [];
  readonly #runs: (Run | undefined)[] = [];

  add(step: Step): void {
    if (step.kind === 'turn') {
      this.#pending[step.qubit] = followedBy(this.#pending[step.qubit], step.matrix);
    } else if (step.kind === 'link' && step.angle === undefined) {
      this.#addCz(step);
    } else if (step.kind === 'link' || isPhase(step)) {
      for (const qubit of qubitsOfStep(step)) this.#openRun(qubit).isPinned = true;
      this.#output.push(step);
    } else {
      for (const qubit of qubitsOfStep(step)) {
        this.#flush(qubit);
        this.#runs[qubit] = undefined;
      }
      this.#output.push(step);
    }
  }

  finish(): Step[] {
    this.#pending.forEach((_, qubit) => this.#flush(qubit));
    return this.#output.filter((step) => step !== undefined);
  }

  #flush(qubit: number): void {
    const matrix = this.#pending[qubit];
    if (matrix && !isIdentity(matrix)) this.#output.push(turn(qubit, matrix));
    this.#pending[qubit] = undefined;
  }

  /** The run that a diagonal step joins. A diagonal turn stays pending, and so passes the step. */
  #openRun(qubit: number): Run {
    const run = (this.#runs[qubit] ??= newRun());
    const matrix = this.#pending[qubit];
    if (!matrix || isDiagonal(matrix)) return run;
    const at = this.#output.push(turn(qubit, matrix)) - 1;
    this.#pending[qubit] = undefined;
    return (this.#runs[qubit] = newRun({ at, earlier: run }));
  }

  #addCz(step: Link): void {
    const runs = [this.#openRun(step.qubits[0]), this.#openRun(step.qubits[1])] as const;
    const shorter = runs[0].czs.length <= runs[1].czs.length ? 0 : 1;
    const twin = runs[shorter].czs.find((cz) => cz.runs.includes(runs[1 - shorter]));
    if (!twin) {
      const cz = { at: this.#output.push(step) - 1, runs };
      for (const run of runs) run.czs.push(cz);
      return;
    }
    this.#output[twin.at] = undefined;
    runs.forEach((run, side) => {
      run.czs.splice(run.czs.lastIndexOf(twin), 1);
      if (run.czs.length === 0 && !run.isPinned) this.#reopen(step.qubits[side], run);
    });
  }

  /** Takes back the turn before an emptied run, so that nested pairs cancel in the same pass. */
  #reopen(qubit: number, { opening }: Run): void {
    const step = opening && this.#output[opening.at];
    if (step?.kind !== 'turn') return;
    const later = this.#pending[qubit];
    this.#pending[qubit] = later ? followedBy(step.matrix, later) : step.matrix;
    this.#output[opening!.at] = undefined;
    this.#runs[qubit] = opening!.earlier;
  }
}

/** Merges neighbouring turns, and drops pairs of cz that have only diagonal steps between them. */
export function cancel(stretch: readonly Step[]): Step[] {
  const canceller = new Canceller();
  for (const step of stretch) canceller.add(step);
  return canceller.finish();
}
