import { NpzArchive, writeNpy } from '@shotyard/formats';
import { nest } from './nest.ts';
import type { PubNote } from './pubs.ts';
import { jsonPieces, Pieces, tagged, taggedArray } from './tagged.ts';

/** What an approximate simulator says that it dropped, by the name that it has in metadata. */
const TRUNCATIONS = {
  discarded_weight: 'discardedWeight',
  discarded_norm: 'discardedNorm',
  discarded_two_norm: 'discardedTwoNorm',
};

/** A stored npz result, whose arrays are to be written in the tagged form or the plain one. */
export class StoredArrays {
  readonly archive: NpzArchive;
  readonly isTagged: boolean;

  constructor(npz: Uint8Array, isTagged: boolean) {
    this.isTagged = isTagged;
    this.archive = new NpzArchive(npz, Infinity);
  }

  /** In the plain form, NaN is null. */
  reals(shape: readonly number[], data: Float64Array): unknown {
    if (this.isTagged) return taggedArray(writeNpy({ shape, data }));
    return new Pieces([JSON.stringify(nest(shape, (i) => data[i]))]);
  }

  /** Nothing if the result has no such array. */
  copy(name: string): unknown {
    if (!this.archive.has(name)) return undefined;
    if (this.isTagged) return taggedArray(this.archive.file(name));
    const array = this.archive.array(name);
    return this.reals(array.shape, array.reals());
  }

  /** The metadata that a PUB has in both programs. */
  metadataOf(pub: number, note: PubNote | undefined): object {
    const truncations = Object.entries(TRUNCATIONS).map(([key, name]): [string, unknown] => [
      key,
      this.copy(`pub${pub}-${name}`),
    ]);
    return {
      circuit_metadata: new Pieces([note?.metadata ?? '{}']),
      ...Object.fromEntries(truncations),
    };
  }
}

export interface PubResult {
  readonly shape: readonly number[];
  readonly fields: Readonly<Record<string, unknown>>;
  readonly metadata: object;
}

/** The Python classes of a PUB's result, and of its fields. */
export interface Classes {
  readonly pub: string;
  readonly field: string;
}

/** PUBs are made one at a time, as they are written. Without `classes`, the form is the plain one. */
export function primitiveResult(
  pubs: Iterable<PubResult>,
  metadata: object,
  classes: Classes | undefined,
): Iterable<string> {
  const encode = ({ shape, fields, metadata }: PubResult): object => {
    if (!classes) return { data: fields, metadata };
    const names = Object.keys(fields).filter((name) => fields[name] !== undefined);
    const bin = { field_names: names, field_types: names.map(() => classes.field), shape, fields };
    return tagged(classes.pub, { data: tagged('DataBin', bin), metadata });
  };
  function* list(): Generator<string> {
    let before = '[';
    for (const pub of pubs) {
      yield before;
      yield* jsonPieces(encode(pub));
      before = ',';
    }
    yield ']';
  }
  const [results, whole] = [new Pieces(list()), { ...metadata, version: 2 }];
  return jsonPieces(
    classes
      ? tagged('PrimitiveResult', { pub_results: results, metadata: whole })
      : { results, metadata: whole },
  );
}
