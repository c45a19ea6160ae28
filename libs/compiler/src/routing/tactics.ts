import type { Tactics } from './sabre.ts';

/** No one setting is best for all circuits, so trials take these in turn. Chosen on QASMBench. */
export const TACTICS: readonly Tactics[] = [
  { weight: 0.5, fading: 0.7, reach: 20, merging: 0.65 },
  { weight: 0.3, fading: 0.9, reach: 30, merging: 0.65 },
  { weight: 0.1, fading: 0.5, reach: 8, merging: 0.65 },
  { weight: 0.5, fading: 0.7, reach: 20, merging: 1.4 },
  { weight: 0.15, fading: 0.9, reach: 20, merging: 0.3 },
];
