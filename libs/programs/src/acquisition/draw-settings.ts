import { bricks, type Basis, type Block } from '@shotyard/datasets';
import type { RandomStream } from '@shotyard/linalg';
import { haarAngles, twoQubitHaarAngles } from '../haar-angles.ts';
import { fillPlane } from './instrument.ts';

/** A draw below `bounds[i]` and no earlier bound is the choice i. Past them all is the last choice. */
function drawChoices(bounds: Float64Array, random: RandomStream, into: Uint8Array): void {
  for (let setting = 0; setting < into.length; setting++) {
    const drawn = random.uint32();
    let choice = 0;
    for (let i = 0; i < bounds.length; i++) choice += +(drawn >= bounds[i]);
    into[setting] = choice;
  }
}

function drawBases(block: Block, bases: readonly (readonly Basis[])[], random: RandomStream): void {
  const choices = new Uint8Array(block.settings);
  const asShots = { count: block.settings, numBits: 8, data: choices };
  bases.forEach((own, qubit) => {
    if (own.length === 1) return;
    let total = 0;
    // However the sum rounds, a basis of weight 0 is never chosen.
    const last = own.findLastIndex(({ weight }) => weight > 0);
    const bounds = Float64Array.from(
      own.slice(0, last),
      ({ weight }) => (total += weight) * 2 ** 32,
    );
    drawChoices(bounds, random, choices);
    for (let digit = 0; digit < block.choiceBits; digit++)
      fillPlane(block.choicePlane(qubit, digit), asShots, digit);
  });
}

function drawUnitaries({ numbers }: Block, random: RandomStream): void {
  for (let at = 0; at < numbers.length; at += 8) {
    const [theta, first, second] = haarAngles(random);
    const [cos, sin] = [Math.cos(theta / 2), Math.sin(theta / 2)];
    const [reA, imA] = [cos * Math.cos(first), cos * Math.sin(first)];
    const [reB, imB] = [sin * Math.cos(second), sin * Math.sin(second)];
    numbers.set([reA, imA, reB, imB, -reB, imB, reA, -imA], at);
  }
}

function drawBricks(block: Block, depth: number, random: RandomStream): void {
  const all = bricks(block.form.numQubits, depth);
  for (let setting = 0; setting < block.settings; setting++) {
    for (const { qubits, firstAngle } of all) {
      const angles = qubits.length === 1 ? haarAngles(random) : twoQubitHaarAngles(random);
      block.numbers.set(angles, setting * block.numbersPerSetting + firstAngle);
    }
  }
}

/** Fills an empty block with independent settings. A dilation has none. */
export function drawSettings(block: Block, random: RandomStream): void {
  const { measurement } = block.form;
  if (measurement.kind === 'bases') drawBases(block, measurement.bases, random);
  else if (measurement.kind === 'unitaries') drawUnitaries(block, random);
  else if (measurement.kind === 'brickwork') drawBricks(block, measurement.depth, random);
}
