import { readFileSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { packagePath } from '@shotyard/contracts';

const packed = JSON.parse(
  readFileSync(packagePath('libs/programs/src/testing/qpy-files.json'), 'utf8'),
);

/** Files as Qiskit dumps them. `flip` reads 10, and is also the second circuit of `pair`. */
export const QPY = {
  flip: inflateSync(Buffer.from(packed.flip, 'base64')),
  pair: inflateSync(Buffer.from(packed.pair, 'base64')),
};
