import { readFileSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { codeOf, messageOf } from '@shotyard/contracts';
import { print } from './display/text.ts';
import { UsageError } from './usage-error.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** `limit` is `mostBytes` in words. */
export function readBytes(path: string, mostBytes: number, limit: string): Uint8Array {
  try {
    if (statSync(path).size <= mostBytes) return readFileSync(path);
  } catch (error) {
    throw new UsageError(
      `Cannot read ${path}: ${CAUSES[String(codeOf(error))] ?? messageOf(error)}.`,
    );
  }
  throw new UsageError(`${path} is larger than ${limit}.`);
}

export function refuseNpzOnTerminal(output: string | undefined): void {
  if (output || !process.stdout.isTTY) return;
  throw new UsageError('An npz file is binary. Name a file for it with --output.');
}

/** To the file of `--output`, or else to standard output. */
export async function save(bytes: Uint8Array, output: string | undefined): Promise<void> {
  if (!output) return print(bytes);
  await writeFile(output, bytes).catch((error) => {
    throw new UsageError(`Cannot write ${output}: ${messageOf(error)}`);
  });
}
