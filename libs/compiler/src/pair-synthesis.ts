import type { Matrix } from '@shotyard/linalg';
import { MatrixMemo } from './matrix-memo.ts';
import { link, turn, type Step } from './steps.ts';
import { twoQubitCost, twoQubitSteps } from './synthesis/index.ts';
import type { Target } from './target/target.ts';

/** Writes 4 x 4 unitaries as steps on qubits 0 and 1, with the fewest links. */
export class PairSynthesis {
  readonly #known: MatrixMemo<{ readonly cost: number; steps?: readonly Step[] }>;
  readonly #entangler: 'cz' | 'rzz';

  constructor(target: Target) {
    this.#entangler = target.isTunable ? 'rzz' : 'cz';
    this.#known = new MatrixMemo((matrix) => ({ cost: twoQubitCost(matrix, this.#entangler) }));
  }

  stepsOf(matrix: Matrix): readonly Step[] {
    return this.shorterThan(matrix, Infinity)!;
  }

  shorterThan(matrix: Matrix, links: number): readonly Step[] | undefined {
    const known = this.#known.get(matrix);
    return known.cost < links ? (known.steps ??= this.#decompose(matrix)) : undefined;
  }

  #decompose(matrix: Matrix): Step[] {
    const { locals, params } = twoQubitSteps(matrix, this.#entangler);
    return locals.flatMap(([first, second], k) => [
      ...(k > 0 ? [link(0, 1, params[k - 1].at(0))] : []),
      turn(0, first),
      turn(1, second),
    ]);
  }
}
