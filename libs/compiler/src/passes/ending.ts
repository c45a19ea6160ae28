import { bitsOfStep, qubitsOfStep, type Step } from '../steps.ts';

export interface Ended {
  readonly body: readonly Step[];
  readonly ending: readonly Step[];
}

/**
 * Takes out the final measurements, with the barriers and delays that nothing else follows.
 * With `pastBarriers`, a barrier that has gates after it does not hold a measurement back.
 */
export function splitEnding(steps: readonly Step[], { pastBarriers = false } = {}): Ended {
  const [actedOn, fenced, bitsInUse] = [new Set<number>(), new Set<number>(), new Set<number>()];
  const body: Step[] = [];
  const ending: Step[] = [];
  for (const step of steps.toReversed()) {
    const qubits = qubitsOfStep(step);
    const isIdle = step.kind === 'barrier' || step.kind === 'delay';
    const bits = bitsOfStep(step);
    const heedsFences = isIdle || !pastBarriers;
    const isFinal =
      (isIdle || step.kind === 'measure') &&
      !qubits.some((qubit) => actedOn.has(qubit) || (heedsFences && fenced.has(qubit))) &&
      !bits.some((bit) => bitsInUse.has(bit));
    (isFinal ? ending : body).push(step);
    if (isFinal) continue;
    for (const qubit of qubits) (isIdle ? fenced : actedOn).add(qubit);
    for (const bit of bits) bitsInUse.add(bit);
  }
  return { body: body.reverse(), ending: ending.reverse() };
}

/** Takes out the resets of qubits that are still |0>, which any device can do by doing nothing. */
export function splitOpening(steps: readonly Step[]): { opening: Step[]; rest: Step[] } {
  const actedOn = new Set<number>();
  const [opening, rest]: Step[][] = [[], []];
  for (const step of steps) {
    (step.kind === 'reset' && !actedOn.has(step.qubit) ? opening : rest).push(step);
    if (step.kind === 'reset' || step.kind === 'barrier' || step.kind === 'delay') continue;
    for (const qubit of qubitsOfStep(step)) actedOn.add(qubit);
  }
  return { opening, rest };
}
