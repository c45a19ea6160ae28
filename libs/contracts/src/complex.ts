import { z } from 'zod';

export const complexSchema = z
  .union([z.number(), z.tuple([z.number(), z.number()])], {
    error: 'Expected a number, or a complex number as [re, im].',
  })
  .meta({ id: 'Complex', description: 'A real number, or `[re, im]`.', examples: [0.5, [0, -1]] });

export const matrixSchema = z
  .array(z.array(complexSchema).min(1))
  .min(1)
  .meta({
    id: 'Matrix',
    description: 'A list of rows. The first qubit is the least significant bit of the indices.',
    examples: [
      [
        [1, 0],
        [0, [0, 1]],
      ],
    ],
  });
