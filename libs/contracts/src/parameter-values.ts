import { z } from 'zod';

export type NumberArray = number | NumberArray[];

// The middle branch adds nothing to the type. It spares each number of a sweep a turn of the union.
export const numberArraySchema: z.ZodType<NumberArray> = z
  .union([z.number(), z.array(z.number()), z.array(z.lazy(() => numberArraySchema))])
  .meta({
    id: 'NumberArray',
    description: 'A number, or nested lists of numbers with one length along each axis.',
    examples: [0.5, [0, 0.5, 1]],
  });

export const parameterValuesSchema = z
  .union([z.array(numberArraySchema), z.record(z.string(), numberArraySchema)])
  .meta({
    id: 'ParameterValues',
    description:
      "Values for the circuit's parameters: by name, in arrays that broadcast with one another, " +
      "or as nested lists whose last axis follows Qiskit's parameter order.",
    examples: [{ theta: [0, 0.5, 1], phi: 0.25 }, [[0.25, 0.5]]],
  });

export type ParameterValues = z.infer<typeof parameterValuesSchema>;
