import type { core } from 'zod';
import { didYouMean } from './nearest-name.ts';

export type Schema = core.$ZodType;

export function definitionOf(schema: Schema): core.$ZodTypes['_zod']['def'] {
  return (schema as core.$ZodTypes)._zod.def;
}

/** The schema that sees a given value first, inside any wrappers. */
export function unwrap(schema: Schema): Schema {
  const definition = definitionOf(schema);
  switch (definition.type) {
    case 'lazy':
      return unwrap((schema as core.$ZodLazy)._zod.innerType);
    case 'pipe':
      return unwrap(definition.in);
    case 'optional':
    case 'default':
    case 'prefault':
    case 'readonly':
      return unwrap(definition.innerType);
    default:
      return schema;
  }
}

export function jsonType(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}

/** The JSON types that a schema may accept; `any` where that is not known. */
export function acceptedTypes(schema: Schema): string[] {
  const definition = definitionOf(unwrap(schema));
  switch (definition.type) {
    case 'union':
      return definition.options.flatMap(acceptedTypes);
    case 'nullable':
      return [...acceptedTypes(definition.innerType), 'null'];
    case 'literal':
      return definition.values.map(jsonType);
    case 'enum':
      return Object.values(definition.entries).map(jsonType);
    case 'tuple':
      return ['array'];
    case 'record':
      return ['object'];
    case 'string':
    case 'number':
    case 'boolean':
    case 'null':
    case 'array':
    case 'object':
      return [definition.type];
    default:
      return ['any'];
  }
}

const branchCache = new WeakMap<Schema, Map<string, Schema[]>>();

function branchesOfType(schema: Schema, type: string): Schema[] {
  const definition = definitionOf(unwrap(schema));
  if (definition.type === 'union' && !('discriminator' in definition)) {
    return definition.options.flatMap((option) => branchesOfType(option, type));
  }
  const accepted = acceptedTypes(schema);
  return accepted.includes(type) || accepted.includes('any') ? [schema] : [];
}

/** A tag counts most, then known keys, then a nearly known one; a record is what is left. */
function resemblance(schema: Schema, keys: readonly string[]): number {
  const definition = definitionOf(unwrap(schema));
  const tag = 'discriminator' in definition ? String(definition.discriminator) : undefined;
  if (definition.type !== 'object' && tag === undefined) return 0.25;
  const known = tag === undefined ? keysOf(schema) : [tag];
  const exact = keys.filter((key) => known.includes(key)).length;
  if (exact > 0) return tag === undefined ? exact : Number.MAX_VALUE;
  return keys.slice(0, 2).some((key) => didYouMean(key, known)) ? 0.5 : 0;
}

/** The branches of a union that take this type of value, the one that it most resembles first. */
export function likelyBranches(union: Schema, value: unknown): readonly Schema[] {
  const type = jsonType(value);
  const byType = branchCache.get(union) ?? new Map<string, Schema[]>();
  if (!byType.has(type)) branchCache.set(union, byType.set(type, branchesOfType(union, type)));
  const branches = byType.get(type)!;
  if (branches.length < 2) return branches;
  // Of branches for lists, the later is the more general, and so explains a fault better.
  if (type !== 'object') return type === 'array' ? branches.toReversed() : branches;
  const keys = Object.keys(value as object).slice(0, 16);
  return branches
    .map((branch) => ({ branch, score: resemblance(branch, keys) }))
    .sort((a, b) => b.score - a.score)
    .map(({ branch }) => branch);
}

/** The keys that an object's schema names. */
export function keysOf(schema: Schema): string[] {
  const definition = definitionOf(unwrap(schema));
  return definition.type === 'object' ? Object.keys(definition.shape) : [];
}
