import { execFile } from 'node:child_process';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '../..');

/** A path in the collection of public reference data, which lies beside the checkout. */
export function sharedData(...path: string[]): string {
  return join(process.env.SHOTYARD_REFERENCE_DATA ?? join(root, '../shared/data'), ...path);
}

/** Runs a script of `oracles/`, which reads JSON from its standard input and prints JSON. */
export function runPython<Answer>(script: string, input: unknown = null): Promise<Answer> {
  return new Promise((done, fail) => {
    const child = execFile(
      join(root, '.venv/bin/python'),
      [join(import.meta.dirname, 'oracles', script)],
      { maxBuffer: 2 ** 28 },
      (error, output) => (error ? fail(error) : done(JSON.parse(output))),
    );
    child.stdin!.end(JSON.stringify(input));
  });
}
