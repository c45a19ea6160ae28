import type { PositionBases } from './kernels.ts';
import type { Reals } from './typescript-gates.ts';

const IDENTITY = Float64Array.of(1, 0, 0, 0, 0, 0, 1, 0);

/** Writes what is left when the top position meets a bra, and gives its weight. */
function contractTop(into: Reals, from: Reals, bra: readonly number[]): number {
  let weight = 0;
  for (let zero = 0, one = into.length; zero < into.length; zero += 2, one += 2) {
    const re = bra[0] * from[zero] - bra[1] * from[zero + 1];
    const im = bra[0] * from[zero + 1] + bra[1] * from[zero];
    into[zero] = re + bra[2] * from[one] - bra[3] * from[one + 1];
    into[zero + 1] = im + bra[2] * from[one + 1] + bra[3] * from[one];
    weight += into[zero] ** 2 + into[zero + 1] ** 2;
  }
  return weight;
}

/**
 * Measures from the top position down, which halves the state each time. Shots that agree so far in
 * rotations and outcomes share the work. `room` is as large as the state.
 */
export function drawInBases(
  state: Reals,
  room: Reals,
  bases: PositionBases,
  settings: Int32Array,
  uniforms: Float64Array,
): void {
  const { rotations, choices, choicesPerSetting, columns, flips } = bases;
  const quantiles = uniforms.slice();
  const halves = Array.from(columns, (_, width) => room.subarray(2 << width, 4 << width));

  function byChoice(shots: readonly number[], position: number): Map<number, number[]> {
    const column = columns[position];
    const groups = new Map<number, number[]>();
    for (const shot of shots) {
      const choice = column < 0 ? -1 : choices[settings[shot] * choicesPerSetting + column];
      if (!groups.get(choice)?.push(shot)) groups.set(choice, [shot]);
    }
    return groups;
  }

  function descend(from: Reals, position: number, shots: readonly number[]): void {
    if (position < 0 || shots.length === 0) return;
    const half = halves[position];
    for (const [choice, group] of byChoice(shots, position)) {
      const [matrix, start] = choice < 0 ? [IDENTITY, 0] : [rotations, 8 * choice];
      const bras = [0, 4].map((row) =>
        [0, 1, 2, 3].map((part) => matrix[start + row + (part ^ (2 * flips[position]))]),
      );
      const weights = bras.map((bra) => contractTop(half, from, bra));
      const parts: number[][] = [[], []];
      for (const shot of group) {
        const target = quantiles[shot] * (weights[0] + weights[1]);
        const outcome = Number(target >= weights[0] && weights[1] > 0);
        quantiles[shot] = (target - outcome * weights[0]) / weights[outcome];
        uniforms[shot] = 2 * uniforms[shot] + outcome;
        parts[outcome].push(shot);
      }
      descend(half, position - 1, parts[1]);
      if (parts[0].length > 0) contractTop(half, from, bras[0]);
      descend(half, position - 1, parts[0]);
    }
  }

  uniforms.fill(0);
  descend(state, columns.length - 1, Array.from(uniforms.keys()));
}
