import { z } from 'zod';
import { projectNameSchema } from './project.ts';
import { timeSchema } from './scalars.ts';

export const ROLES = ['administrator', 'member', 'reader', 'device-agent'] as const;

const roleSchema = z.enum(ROLES).meta({
  id: 'Role',
  description:
    'A member works in its project, and an administrator also manages projects and keys. ' +
    'A reader only reads. A device agent serves devices, and reads backends and devices.',
});
export type Role = z.infer<typeof roleSchema>;

export const keyRequestSchema = z
  .strictObject({
    project: projectNameSchema.meta({
      description: 'Keys of one project see the same jobs and circuits, and no others.',
    }),
    role: roleSchema.default('member'),
  })
  .meta({ id: 'KeyRequest', examples: [{ project: 'ion-trap' }] });
export type KeyRequest = z.infer<typeof keyRequestSchema>;

const example = {
  id: '7c0e2a52-1d9b-4b55-8f63-2a90d4c1e8b7',
  project: 'ion-trap',
  role: 'member',
  createdAt: '2026-01-15T09:30:00.000Z',
  revokedAt: null,
};

const keySchema = z
  .object({
    id: z.string(),
    project: z.string(),
    role: roleSchema,
    createdAt: timeSchema,
    revokedAt: timeSchema.nullable(),
  })
  .meta({ id: 'Key' });
export type Key = z.infer<typeof keySchema>;

export const newKeySchema = z
  .object({ ...keySchema.shape, key: z.string().meta({ description: 'Shown this once.' }) })
  .meta({ id: 'NewKey', examples: [{ ...example, key: 'sy_...' }] });
export type NewKey = z.infer<typeof newKeySchema>;

export const keyListSchema = z
  .object({ items: z.array(keySchema) })
  .meta({ id: 'KeyList', examples: [{ items: [example] }] });
