import type { Gate } from '../gate.ts';

/**
 * Gives the same derived gate for the same gate and key, as long as anything holds it. Keys come
 * from users and standard gates live for ever, so nothing is held here.
 */
export class GateMemo {
  readonly #derived = new WeakMap<Gate, Map<string, WeakRef<Gate>>>();
  readonly #collected = new FinalizationRegistry<[Map<string, WeakRef<Gate>>, string]>(
    ([byKey, key]) => {
      if (!byKey.get(key)?.deref()) byKey.delete(key);
    },
  );

  get(gate: Gate, key: string, derive: () => Gate): Gate {
    const byKey = this.#derived.get(gate) ?? new Map<string, WeakRef<Gate>>();
    const known = byKey.get(key)?.deref();
    if (known) return known;
    const result = derive();
    this.#derived.set(gate, byKey.set(key, new WeakRef(result)));
    this.#collected.register(result, [byKey, key]);
    return result;
  }
}
