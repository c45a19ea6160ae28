import type { core } from 'zod';
import { definitionOf, likelyBranches, type Schema } from './union-branches.ts';

type Test = (value: unknown) => boolean;

const tests = new WeakMap<Schema, Test>();

function testOfRule(check: core.$ZodCheck): Test {
  const rule = (check as core.$ZodChecks)._zod.def;
  const isBound = (value: unknown): boolean =>
    'inclusive' in rule && rule.inclusive && value === rule.value;
  if (rule.check === 'greater_than') return (x) => (x as number) > Number(rule.value) || isBound(x);
  if (rule.check === 'less_than') return (x) => (x as number) < Number(rule.value) || isBound(x);
  return () => false;
}

function testOf(schema: Schema): Test {
  const definition = likelyBranches(schema, 0)
    .map(definitionOf)
    .find(({ type }) => type === 'number');
  if (!definition) return () => false;
  const format = 'format' in definition ? definition.format : undefined;
  if (format !== undefined && format !== 'safeint') return () => false;
  const isOfKind = format ? Number.isSafeInteger : Number.isFinite;
  const rules = (definition.checks ?? []).map(testOfRule);
  return (value) => isOfKind(value) && rules.every((holds) => holds(value));
}

/** Passes only numbers that fit the schema, so that most of a long list needs no closer look. */
export function quickNumberTest(schema: Schema): Test {
  if (!tests.has(schema)) tests.set(schema, testOf(schema));
  return tests.get(schema)!;
}
