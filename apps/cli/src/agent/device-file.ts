import { dirname, join, resolve } from 'node:path';
import { deviceNameSchema, InputError, packagePath, parseInput } from '@shotyard/contracts';
import { z } from 'zod';
import { inFile } from '../explain-problems.ts';
import { DataDirectory } from '../instance/data-directory.ts';
import { readOrExplain } from '../job-file/named-files.ts';
import { emulatedDriverSchema } from './emulated-options.ts';

/** A timer cannot hold much more than three weeks. */
const seconds = z.number().positive().max(1_000_000);

const schema = z.strictObject({
  name: deviceNameSchema,
  driver: z.union([
    z
      .string()
      .refine(
        (word) => word === 'emulated',
        'Must be "emulated", or a list of a program and its arguments, such as [python3, driver.py].',
      ),
    z.array(z.string().regex(/^[^\0]+$/, 'Must not be empty, or hold a NUL.')).min(1),
  ]),
  emulated: emulatedDriverSchema.optional(),
  timeouts: z
    .strictObject({
      describeSeconds: seconds.default(60),
      runSeconds: seconds.default(600),
      cancelSeconds: seconds.default(60),
    })
    .prefault({}),
  describeEverySeconds: seconds.default(60),
  journal: z.string().min(1).optional(),
});
type Source = z.output<typeof schema>;

export interface DriverSettings {
  readonly command: readonly string[];
  /** Where the command is run. */
  readonly folder: string;
  readonly timeouts: Source['timeouts'];
}

export interface DeviceFile extends DriverSettings {
  readonly name: string;
  readonly describeEverySeconds: number;
  readonly journal: string;
}

function commandOf({ driver, emulated }: Source): string[] {
  if (typeof driver === 'string') {
    const script = packagePath('dist/emulated-driver.js');
    return [process.execPath, script, JSON.stringify(emulated ?? {})];
  }
  if (emulated) throw InputError.at(['emulated'], 'This is only for "driver: emulated".');
  return driver;
}

/** `data` is the data directory, which holds the journal unless the file names another place. */
export function readDeviceFile(file: string, data?: string): DeviceFile {
  const folder = dirname(resolve(file));
  try {
    const source = parseInput(schema, readOrExplain(file));
    const { name, timeouts, describeEverySeconds } = source;
    const journal = resolve(
      folder,
      source.journal ?? join(new DataDirectory(data).path, 'agents', name),
    );
    return { name, command: commandOf(source), folder, timeouts, describeEverySeconds, journal };
  } catch (error) {
    throw inFile(file, error);
  }
}
