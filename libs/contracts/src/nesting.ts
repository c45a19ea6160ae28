import { LIMITS } from './limits.ts';

/** Whether lists and objects lie more than `levels` deep inside one another. A cycle does. */
export function nestsTooDeep(value: unknown, levels: number = LIMITS.jsonDepth): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels <= 0 || Object.values(value).some((inner) => nestsTooDeep(inner, levels - 1));
}
