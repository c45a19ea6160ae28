import type { RandomStream } from '@shotyard/linalg';
import type { Layout } from '../layout/layout.ts';
import { checkLength, mayJump, moved, type Branching, type Step } from '../steps.ts';
import type { CouplingGraph } from '../target/coupling-graph.ts';
import { pushSwap } from '../turns.ts';
import { dependenciesOf, type Dependencies } from './dependencies.ts';
import { sabre, type Route } from './sabre.ts';
import { TACTICS } from './tactics.ts';

type Swap = readonly [number, number];

/** Writes routes out as steps on physical qubits. Every block ends in the layout it began with. */
export class SwapInserter {
  readonly #graph: CouplingGraph;
  readonly #layout: Layout;
  readonly #random: RandomStream;
  /** The swaps that lead from the first layout to the present one. */
  readonly #trail: Swap[] = [];
  /** The length of the trail where the innermost loop began. */
  #loopStart = 0;

  /** `layout` follows the swaps. */
  constructor(graph: CouplingGraph, layout: Layout, random: RandomStream) {
    this.#graph = graph;
    this.#layout = layout;
    this.#random = random;
  }

  follow({ steps, rest }: Dependencies, { events }: Route, output: Step[]): void {
    for (let i = 0; i < events.length; i++) {
      if (events[i] >= 0) {
        for (const step of steps[events[i]]) this.#place(step, output);
        continue;
      }
      const swap = [~events[i], events[++i]] as const;
      pushSwap(output, ...swap);
      this.#layout.swap(...swap);
      this.#trail.push(swap);
      checkLength(output);
    }
    for (const step of rest) this.#place(step, output);
  }

  #place(step: Step, output: Step[]): void {
    if (step.kind === 'break' || step.kind === 'continue') {
      for (const swap of this.#trail.slice(this.#loopStart).reverse()) pushSwap(output, ...swap);
    }
    output.push(step.kind === 'branching' ? this.#branch(step) : moved(step, this.#layout.places));
  }

  #branch(step: Branching): Branching {
    const outerStart = this.#loopStart;
    if (step.source.kind === 'while') this.#loopStart = this.#trail.length;
    const blocks = step.blocks.map((block) => this.#block(block));
    this.#loopStart = outerStart;
    return { ...step, blocks };
  }

  #block(block: readonly Step[]): Step[] {
    const start = this.#trail.length;
    const output: Step[] = [];
    let from = 0;
    block.forEach((step, at) => {
      if (!mayJump(step)) return;
      this.#stretch(block.slice(from, at), output);
      this.#place(step, output);
      from = at + 1;
    });
    this.#stretch(block.slice(from), output);
    for (const swap of this.#trail.splice(start).reverse()) {
      pushSwap(output, ...swap);
      this.#layout.swap(...swap);
    }
    return output;
  }

  #stretch(stretch: readonly Step[], output: Step[]): void {
    if (stretch.length === 0) return;
    const dependencies = dependenciesOf(stretch);
    const { forward } = dependencies;
    const scratch = this.#layout.copy();
    const route = sabre(this.#graph, dependencies, forward, scratch, TACTICS[0], this.#random);
    this.follow(dependencies, route, output);
  }
}
