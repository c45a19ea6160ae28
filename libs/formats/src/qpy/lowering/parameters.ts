import { quoted } from '@shotyard/contracts';
import { fail } from '../fault.ts';
import { symbolsOf } from '../records/read-formula.ts';
import {
  isKind,
  type CircuitRecord,
  type CustomOperation,
  type Instruction,
  type ParameterSymbol,
  type Value,
} from '../records/records.ts';

/** Qiskit's order: by name, in code points, with the elements of a vector under its name. */
function sorted(symbols: Iterable<ParameterSymbol>): ParameterSymbol[] {
  return Array.from(symbols, (symbol) => ({ symbol, stem: Buffer.from(symbol.stem) }))
    .sort((left, right) => left.stem.compare(right.stem) || left.symbol.index - right.symbol.index)
    .map(({ symbol }) => symbol);
}

/**
 * What Qiskit lists as `circuit.parameters`, which are the columns of a client's values. It looks at
 * the arguments of instructions and into blocks, and never into a definition. The index of a loop
 * is among them only if `listsLoopIndices`, and its column then has no effect.
 */
export function parametersOf(root: CircuitRecord, listsLoopIndices: boolean): ParameterSymbol[] {
  const found = new Map<string, ParameterSymbol>();
  const seen = new Set<CustomOperation>();

  function visitValue(value: Value): void {
    if (typeof value !== 'object') return;
    if (isKind(value, 'block')) visitCircuit(value.circuit);
    if (isKind(value, 'tuple')) value.items.forEach(visitValue);
    for (const symbol of symbolsOf(value)) found.set(symbol.uuid, symbol);
  }

  function visitArguments({ name, params }: Instruction): void {
    const index =
      name === 'ForLoopOp' && isKind(params[1], 'symbol') ? params[1].symbol : undefined;
    const isNewIndex = index !== undefined && !found.has(index.uuid);
    params.forEach(visitValue);
    if (isNewIndex && !listsLoopIndices) found.delete(index.uuid);
  }

  function visitCircuit({ phase, instructions, customs }: CircuitRecord): void {
    visitValue(phase);
    for (const outer of instructions) {
      for (let next: Instruction | undefined = outer; next;) {
        visitArguments(next);
        const custom: CustomOperation | undefined = customs.get(next.name);
        next = custom?.kind === 'annotated' && !seen.has(custom) ? custom.base : undefined;
        if (next) seen.add(custom!);
      }
    }
  }

  visitCircuit(root);
  const names = new Set<string>();
  for (const { name } of found.values()) {
    if (names.has(name)) fail(`Two parameters have the name ${quoted(name)}.`);
    if (name.includes('\0')) fail(`The name ${quoted(name)} holds a NUL character.`);
    names.add(name);
  }
  return sorted(found.values());
}
