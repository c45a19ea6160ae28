import type { Tactics } from './sabre.ts';

/** No one setting is best for all circuits, so trials take these in turn. */
export const TACTICS: readonly Tactics[] = [
  { weight: 0.5, fading: 0.7, reach: 20, merging: 0.4 },
  { weight: 0.3, fading: 0.9, reach: 30, merging: 0.3 },
  { weight: 0.7, fading: 0.7, reach: 20, merging: 0.6 },
];
