import { safeParse, type core } from 'zod';
import { formatPath, quoted, type InputProblem, type Path } from './input-error.ts';
import { describeIssue, wrongLength, wrongType, wrongValue } from './issue-message.ts';
import { LIMITS } from './limits.ts';
import { didYouMean } from './nearest-name.ts';
import { quickNumberTest } from './quick-number-test.ts';
import {
  acceptedTypes,
  definitionOf,
  jsonType,
  likelyBranches,
  unwrap,
  type Schema,
} from './union-branches.ts';

export const MOST_PROBLEMS = 20;

type Fields = Record<string, unknown>;

/** Walks a value beside its schema, and stops once it has found enough to report. */
class ProblemSearch {
  readonly problems: InputProblem[] = [];
  readonly #path: (string | number)[];

  constructor(path: Path) {
    this.#path = [...path];
  }

  get #full(): boolean {
    return this.problems.length >= MOST_PROBLEMS;
  }

  check(wrapped: Schema, value: unknown): void {
    if (value === undefined) {
      if (!safeParse(wrapped, value).success) this.#report('This is required.');
      return;
    }
    if (this.#path.length > LIMITS.jsonDepth) {
      return this.#report(`Lists and objects may be nested ${LIMITS.jsonDepth} deep at most.`);
    }
    const schema = unwrap(wrapped);
    const definition = definitionOf(schema);
    const type = jsonType(value);
    if (definition.type === 'nullable') {
      if (value !== null) this.check(definition.innerType, value);
    } else if (definition.type === 'union') {
      if ('discriminator' in definition) this.#checkTagged(schema, value);
      else this.#checkUnion(schema, value);
    } else if (definition.type === 'object' && type === 'object') {
      this.#checkObject(definition, value as Fields);
    } else if (definition.type === 'record' && type === 'object') {
      this.#checkRecord(definition, value as Fields);
    } else if (definition.type === 'array' && Array.isArray(value)) {
      this.#checkList(definition, value);
    } else if (definition.type === 'tuple' && Array.isArray(value)) {
      this.#checkTuple(definition, value);
    } else if (!safeParse(schema, value).success) {
      const { error } = safeParse(schema, value, { reportInput: true });
      this.#report(describeIssue(error!.issues[0]));
    }
  }

  #report(message: string, ...steps: Path): void {
    if (!this.#full) this.problems.push({ path: formatPath([...this.#path, ...steps]), message });
  }

  #checkAt(step: string | number, schema: Schema, value: unknown): void {
    this.#path.push(step);
    this.check(schema, value);
    this.#path.pop();
  }

  #checkObject({ shape, catchall }: core.$ZodObjectDef, fields: Fields): void {
    const strict = catchall && definitionOf(catchall).type === 'never';
    for (const key of Object.keys(fields)) {
      if (this.#full) return;
      if (!catchall || Object.hasOwn(shape, key)) continue;
      if (strict) this.#reportUnknownKey(key, Object.keys(shape));
      else this.#checkAt(key, catchall, fields[key]);
    }
    for (const key in shape) this.#checkAt(key, shape[key], fields[key]);
  }

  #reportUnknownKey(key: string, known: readonly string[]): void {
    const listed = known.length > 0 ? ` The keys here are ${known.join(', ')}.` : '';
    this.#report(`Unknown key ${quoted(key)}.${didYouMean(key, known) || listed}`, key);
  }

  #checkRecord({ keyType, valueType }: core.$ZodRecordDef, fields: Fields): void {
    for (const key of Object.keys(fields)) {
      if (this.#full) return;
      // Zod drops this key without a word.
      if (key === '__proto__') this.#report('This name cannot be used as a key.', key);
      this.#checkAt(key, keyType, key);
      this.#checkAt(key, valueType, fields[key]);
    }
  }

  #checkList({ element, checks = [] }: core.$ZodArrayDef, items: readonly unknown[]): void {
    for (const check of checks) {
      const rule = (check as core.$ZodChecks)._zod.def;
      if (rule.check === 'max_length' && items.length > rule.maximum) {
        return this.#report(wrongLength('at most', rule.maximum, items.length));
      }
      if (rule.check === 'min_length' && items.length < rule.minimum) {
        return this.#report(wrongLength('at least', rule.minimum, items.length));
      }
      if (rule.check === 'length_equals' && items.length !== rule.length) {
        return this.#report(wrongLength('exactly', rule.length, items.length));
      }
    }
    const surelyFits = quickNumberTest(element);
    for (let i = 0; i < items.length && !this.#full; i++) {
      if (!surelyFits(items[i])) this.#checkAt(i, element, items[i]);
    }
  }

  #checkTuple({ items: schemas, rest }: core.$ZodTupleDef, items: readonly unknown[]): void {
    const required = schemas.findLastIndex((schema) => !schema._zod.optin) + 1;
    if (items.length < required || (!rest && items.length > schemas.length)) {
      return this.#report(wrongLength('a list of', schemas.length, items.length));
    }
    for (let i = 0; i < items.length && !this.#full; i++) {
      const schema = schemas[i] ?? rest;
      if (!quickNumberTest(schema)(items[i])) this.#checkAt(i, schema, items[i]);
    }
  }

  #checkUnion(union: Schema, value: unknown): void {
    const branches = likelyBranches(union, value);
    if (branches.length === 0) return this.#report(wrongType(acceptedTypes(union), value));
    const before = this.problems.length;
    this.check(branches[0], value);
    if (this.problems.length === before) return;
    const fitsAnother = branches.slice(1).some((other) => findProblems(other, value).length === 0);
    if (fitsAnother) this.problems.length = before;
  }

  #checkTagged(union: Schema, value: unknown): void {
    if (jsonType(value) !== 'object') return this.#report(wrongType(['object'], value));
    const { discriminator, options } = (union as core.$ZodDiscriminatedUnion)._zod.def;
    const tagsOf = (option: Schema): unknown[] => [...option._zod.propValues![discriminator]];
    const tag = (value as Fields)[discriminator];
    const branch = options.find((option) => tagsOf(option).includes(tag));
    if (branch) return this.check(branch, value);
    this.#report(wrongValue(options.flatMap(tagsOf), tag), discriminator);
  }
}

/** The first faults of a value, other than those that a refinement of a list or an object finds. */
export function findProblems(schema: Schema, value: unknown, path: Path = []): InputProblem[] {
  const search = new ProblemSearch(path);
  search.check(schema, value);
  return search.problems;
}
