import { InputError, LIMITS, type Path } from '@shotyard/contracts';

/** Of the instructions around a fault, a message names this many at each end. */
const NAMED_PLACES = 3;

/** Something is wrong with the file. It learns its place on the way out. */
class QpyFault extends Error {
  /** Outermost first. */
  readonly places: string[] = [];
}

export function fail(message: string): never {
  throw new QpyFault(message);
}

export function damaged(detail: string): never {
  fail(`The QPY file is truncated or damaged: ${detail}.`);
}

export const figure = (limit: number): string => limit.toLocaleString('en');

/** One level below `depth`. */
export function deeper(depth: number): number {
  if (depth < LIMITS.circuitDepth) return depth + 1;
  fail(`Blocks, definitions and values may nest at most ${LIMITS.circuitDepth} deep.`);
}

/** The error, to be thrown again. */
export function placed(error: unknown, place: string): unknown {
  if (error instanceof QpyFault) error.places.unshift(place);
  return error;
}

/** Runs `read`, so that a fault of the file becomes an `InputError` at `path`. */
export function reportAt<Result>(path: Path, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof QpyFault)) throw error;
    const { places, message } = error;
    if (places.length > 2 * NAMED_PLACES) {
      places.splice(NAMED_PLACES, places.length - 2 * NAMED_PLACES, '...');
    }
    throw InputError.at(path, places.length > 0 ? `At ${places.join(', ')}: ${message}` : message);
  }
}
