import { combine, type Angle, type Delay } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { fail } from '../fault.ts';
import { isKind, type Instruction } from '../records/records.ts';
import { angleOf, realOf } from './angles.ts';
import type { Site } from './instructions.ts';
import { emit } from './scope.ts';

const PER_SECOND = new Map(Object.entries({ s: 1, ms: 1e3, us: 1e6, ns: 1e9, ps: 1e12 }));

const ADVICE =
  'Give it as an int in dt, as a parameter in dt whose values go with the job, or as ' +
  'expr.lift(Duration.us(...)), which keeps its unit.';

function lengthOf({ params: [value, unit] }: Instruction, { scope }: Site): [Angle, string] {
  const { work } = scope.build;
  if (isKind(value, 'classical')) {
    if (value.node.kind === 'duration') return [realOf(value.node.length), value.node.unit];
    fail('A delay whose length is a stretch or is computed is not supported.');
  }
  const length = angleOf(value, scope.resolve, work);
  if (isKind(unit, 'text')) return [length, unit.text];
  // Qiskit keeps a length in dt as an int, and makes a float of any other, or of a bound one.
  if (typeof value === 'number' && value !== 0) {
    fail(`QPY does not store the unit of a delay, and this one may not be in dt. ${ADVICE}`);
  }
  if (typeof length !== 'number') {
    work.warnings.add(
      'QPY does not store the unit of a delay. One with a parameter is read as dt.',
    );
  }
  return [length, 'dt'];
}

export function lowerDelay(instruction: Instruction, site: Site): void {
  const [length, unit] = lengthOf(instruction, site);
  if (typeof length === 'number' && length < 0) fail('A delay cannot be negative.');
  const perSecond = PER_SECOND.get(unit);
  if (!perSecond && unit !== 'dt') fail(`A delay has the unknown unit ${quoted(unit)}.`);
  const time: Pick<Delay, 'duration' | 'unit'> = perSecond
    ? { duration: combine(length, '/', perSecond), unit: 's' }
    : { duration: length, unit: 'dt' };
  emit(site.scope, { kind: 'delay', qubits: site.qubits, ...time });
}
