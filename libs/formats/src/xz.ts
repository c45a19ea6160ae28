import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { formatBytes, InputError, type Path } from '@shotyard/contracts';

const MAGIC = Buffer.from([0xfd, 0x37, 0x7a, 0x58, 0x5a, 0]);
const DAMAGED = 65;
const MOST_SECONDS = 60;

/** Copies its input to its output, inflated. Its argument is the library's path. */
const INFLATER = `
  const { XzReadableStream } = require(process.argv[1]);
  const file = new Blob([require('node:fs').readFileSync(0)]);
  const write = (chunk) => new Promise((done) => process.stdout.write(chunk, done));
  (async () => {
    for await (const chunk of new XzReadableStream(file.stream())) await write(chunk);
  })().catch(() => process.exit(${DAMAGED}));`;

export function isXz(file: Uint8Array): boolean {
  return MAGIC.equals(file.subarray(0, MAGIC.length));
}

/**
 * The library only has an asynchronous stream, and jobs are read synchronously. So it runs in a
 * process of its own, which is ended once it has written `mostBytes`.
 */
export function inflateXz(file: Uint8Array, mostBytes: number, path: Path): Buffer {
  if (!isXz(file)) throw InputError.at(path, 'This is not an xz file.');
  const library = createRequire(import.meta.url).resolve('xz-decompress');
  const { error, status, signal, stdout } = spawnSync(process.execPath, ['-e', INFLATER, library], {
    input: file,
    maxBuffer: mostBytes,
    timeout: 1000 * MOST_SECONDS,
    killSignal: 'SIGKILL',
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const code = error && 'code' in error ? String(error.code) : undefined;
  if (code === 'ENOBUFS') {
    throw InputError.at(path, `The xz file inflates to more than ${formatBytes(mostBytes)}.`);
  }
  if (status === DAMAGED) {
    const message =
      'The xz file is truncated or damaged, or was not written with the usual options.';
    throw InputError.at(path, message);
  }
  if (status !== 0) throw new Error(`Inflating an xz file failed: ${code ?? signal ?? status}.`);
  return stdout;
}
