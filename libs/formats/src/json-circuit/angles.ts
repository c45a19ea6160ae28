import { sortParameters, type Angle } from '@shotyard/circuit';
import { didYouMean, InputError, quoted, type JsonCircuit, type Path } from '@shotyard/contracts';
import { parseAt } from '../parse-at.ts';
import { parseAngleExpression } from '../qasm/index.ts';

export type AngleReader = (value: number | string, path: Path) => Angle;

/** The names that the circuit's expressions leave free, in Qiskit's order. */
export function freeParameters({ operations }: JsonCircuit, path: Path): string[] {
  const names = new Set<string>();
  const texts = new Set<string>();
  const note = (name: string): number => names.add(name).size - 1;
  operations.forEach(({ params }, i) => {
    params?.forEach((text, k) => {
      if (typeof text !== 'string' || texts.has(text)) return;
      texts.add(text);
      parseAt([...path, 'operations', i, 'params', k], () => parseAngleExpression(text, note));
    });
  });
  return sortParameters(names);
}

/** Reads angles that may use the given parameters and no others. */
export function angleReader(parameters: readonly string[]): AngleReader {
  const indices = new Map(parameters.map((name, index) => [name, index]));
  const parsed = new Map<string, Angle>();

  function parse(text: string, path: Path): Angle {
    const indexOf = (name: string): number => {
      const index = indices.get(name);
      if (index !== undefined) return index;
      const hint = didYouMean(name, parameters);
      throw InputError.at(path, `${quoted(name)} is not among the gate's "params".${hint}`);
    };
    const angle = parseAt(path, () => parseAngleExpression(text, indexOf));
    parsed.set(text, angle);
    return angle;
  }

  return (value, path) => {
    const angle = typeof value === 'number' ? value : (parsed.get(value) ?? parse(value, path));
    if (typeof angle === 'number' && !Number.isFinite(angle)) {
      throw InputError.at(path, `An angle must be finite; this one comes to ${angle}.`);
    }
    return angle;
  };
}

/** A gate's parameter must be named once, and not like a constant, which would win in expressions. */
export function checkParameterNames(names: readonly string[], path: Path): void {
  const seen = new Set<string>();
  names.forEach((name, i) => {
    const at = [...path, i];
    if (seen.has(name)) throw InputError.at(at, `The parameter ${quoted(name)} is listed twice.`);
    seen.add(name);
    if (typeof parseAt(at, () => parseAngleExpression(name, () => 0)) === 'number') {
      throw InputError.at(at, `${quoted(name)} is a constant, and cannot name a parameter.`);
    }
  });
}
