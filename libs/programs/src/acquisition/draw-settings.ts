import { bricks, type Basis, type Block } from '@shotyard/datasets';
import type { RandomStream } from '@shotyard/linalg';

function drawBases(block: Block, bases: readonly (readonly Basis[])[], random: RandomStream): void {
  bases.forEach((own, qubit) => {
    let total = 0;
    const bounds = Float64Array.from(own, ({ weight }) => (total += weight) * 2 ** 32);
    // However the sum rounds, a basis of weight 0 is never chosen.
    bounds.fill(
      Infinity,
      own.findLastIndex(({ weight }) => weight > 0),
    );
    for (let setting = 0; own.length > 1 && setting < block.settings; setting++) {
      const drawn = random.uint32();
      let choice = 0;
      for (let i = 0; i < bounds.length - 1; i++) choice += Number(drawn >= bounds[i]);
      block.setChoice(setting, qubit, choice);
    }
  });
}

/** The angles of `u` for a Haar-random unitary. */
function haarAngles(random: RandomStream): number[] {
  return [
    Math.acos(1 - 2 * random.uniform()),
    2 * Math.PI * random.uniform(),
    2 * Math.PI * random.uniform(),
  ];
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

/**
 * The angles a, b, c of `rxx`, `ryy` and `rzz` in a Haar-random gate. Their density is in step with
 * the product of the three differences between cos 2a, cos 2b and cos 2c, which is at most 2.
 */
function couplingAngles(random: RandomStream): number[] {
  for (;;) {
    const angles = [0, 1, 2].map(() => Math.PI * random.uniform());
    const [a, b, c] = angles.map((angle) => Math.cos(2 * angle));
    if (2 * random.uniform() < Math.abs((a - b) * (b - c) * (c - a))) return angles;
  }
}

function drawBricks(block: Block, depth: number, random: RandomStream): void {
  const all = bricks(block.form.numQubits, depth);
  for (let setting = 0; setting < block.settings; setting++) {
    for (const { qubits, firstAngle } of all) {
      const draws =
        qubits.length === 1
          ? [haarAngles]
          : [haarAngles, haarAngles, couplingAngles, haarAngles, haarAngles];
      block.numbers.set(
        draws.flatMap((draw) => draw(random)),
        setting * block.numbersPerSetting + firstAngle,
      );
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
