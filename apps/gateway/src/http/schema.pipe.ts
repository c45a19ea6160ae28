import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { parseInput } from '@shotyard/contracts';
import type { ZodType } from 'zod';

/** Checks a parameter against the schema in its decorator, with the same errors as a job document. */
export class SchemaPipe implements PipeTransform {
  transform(value: unknown, { schema, data }: ArgumentMetadata): unknown {
    if (!schema) return value;
    // Fastify's query objects have a prototype of their own.
    const plain = typeof value === 'object' ? { ...value } : value;
    return parseInput(schema as ZodType, plain, data ? [data] : []);
  }
}
