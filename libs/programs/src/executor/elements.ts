import { InputError, JobFailure, type Path } from '@shotyard/contracts';
import type { RandomStream } from '@shotyard/linalg';
import type { RowValues } from '../execution/executor.ts';
import {
  broadcastShapes,
  checkElements,
  formatShape,
  offsetOf,
  padShape,
  stridesOf,
  type Shape,
} from '../pubs/shape.ts';
import { rowsOf, type Sweep } from '../pubs/sweep.ts';
import type { Arguments } from './arguments.ts';
import type { Sample } from './samplex/assembly.ts';
import { ANY_ANGLE, type Samplex } from './samplex/samplex.ts';
import type { Output } from './samplex/specifications.ts';

/** For each number that an evaluation works on. */
const NUMBER_SECONDS = 3e-8;
/** Bounds the time that a backend's look at the angles takes at submission. */
const MOST_QUOTED_NUMBERS = 2 ** 24;
const MOST_TERMS = 2 ** 25;
const NO_BITS = new Uint8Array(0);

/** The bound circuits of one PUB. Each is made on demand, and is the same whenever it is made. */
export interface Elements {
  readonly shape: Shape;
  readonly outputs: readonly Output[];
  /** Of all the outputs of one element. */
  readonly numBits: number;
  /** What making one takes. */
  readonly seconds: number;
  readonly quotedRows: RowValues;
  sample(element: number): Sample;
}

function joinShapes(before: Shape, shape: Shape, path: Path): Shape {
  const joint = broadcastShapes(before, shape);
  if (joint) return joint;
  const message =
    `The shape ${formatShape(shape)} does not broadcast with ${formatShape(before)}, ` +
    "that of the PUB's other values.";
  throw InputError.at(path, message);
}

/** For each element of `shape`, its place in an array of the shape `own`, which broadcasts to it. */
function placesIn(own: Shape, shape: Shape): (element: number) => number {
  const strides = stridesOf(own, shape.length);
  return (element) => offsetOf(element, shape, strides);
}

function pubShape(ofValues: Shape, given: Shape, path: Path): Shape {
  const shape = joinShapes(ofValues, given, [...path, 'shape']);
  checkElements(shape, path);
  return shape;
}

/** Axes that `given` adds to those of the sweep repeat its rows. */
export function circuitElements(sweep: Sweep, given: Shape, path: Path): Elements {
  const shape = pubShape(sweep.shape, given, path);
  const rowOf = placesIn(sweep.shape, shape);
  const sample = (element: number): Sample => ({
    values: sweep.values(rowOf(element)),
    bits: NO_BITS,
  });
  return { shape, outputs: [], numBits: 0, seconds: 0, quotedRows: rowsOf(sweep), sample };
}

function typicalRows(samplex: Samplex, sweep: Sweep, path: Path): RowValues {
  return function* () {
    if (sweep.rows * (samplex.numValues + samplex.numExpressions) > MOST_QUOTED_NUMBERS) {
      yield new Float64Array(samplex.numValues).fill(ANY_ANGLE);
      return;
    }
    try {
      for (const row of rowsOf(sweep)()) yield samplex.typicalValues(row);
    } catch (error) {
      throw error instanceof JobFailure ? InputError.at(path, error.message) : error;
    }
  };
}

export interface SamplexCall extends Arguments {
  readonly samplex: Samplex;
  readonly sweep: Sweep;
  /** The PUB's own, and not a shard's: the shots of one element may be shared among shards. */
  readonly random: RandomStream;
}

/** Axes that `given` adds to those of the values count the randomizations of each set of values. */
export function samplexElements(call: SamplexCall, given: Shape, path: Path): Elements {
  const { samplex, sweep, tensors, noiseMaps, random } = call;
  const ofValues = [...tensors].reduce(
    (before, [name, { shape }]) => joinShapes(before, shape, [...path, 'arguments', name]),
    sweep.shape,
  );
  const shape = pubShape(ofValues, given, path);
  const ofDraws = padShape(ofValues, shape.length).map((axis, i) => (axis === 1 ? shape[i] : 1));
  const [rowOf, pointOf, drawOf] = [sweep.shape, ofValues, ofDraws].map((own) =>
    placesIn(own, shape),
  );
  const readers = new Map(
    Array.from(tensors, ([name, { shape: own, width, table }]) => {
      const placeOf = placesIn(own, shape);
      const read = (element: number): Float64Array =>
        table.subarray(placeOf(element) * width).subarray(0, width);
      return [name, read];
    }),
  );

  const sample = (element: number): Sample => {
    const [point, draw] = [pointOf(element), drawOf(element)];
    return samplex.sample(sweep.values(rowOf(element)), {
      tensor: (name) => readers.get(name)?.(element),
      noiseMaps,
      random: random.fork(point, draw),
      quartet: { random: random.fork(point, 'quartet', draw >> 2), place: draw & 3 },
    });
  };
  const terms = samplex.injectedMaps.reduce((sum, name) => sum + noiseMaps.get(name)!.length, 0);
  if (terms > MOST_TERMS) {
    const message = `A samplex may draw from ${MOST_TERMS} terms of noise, and this one has ${terms}.`;
    throw InputError.at([...path, 'arguments'], message);
  }
  return {
    shape,
    outputs: samplex.outputs,
    numBits: samplex.numBits,
    seconds: (samplex.work + terms) * NUMBER_SECONDS,
    quotedRows: typicalRows(samplex, sweep, [...path, 'parameters']),
    sample,
  };
}
