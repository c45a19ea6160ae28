import { z } from 'zod';
import { Malformed } from './http/failures.ts';
import { NotNow, type VendorState } from './provider.ts';

export const jobIdSchema = z.string().regex(/^\w[\w.:-]{0,199}$/);

export function expectCount(what: string, given: number, wanted: number): void {
  if (given !== wanted) throw new Malformed(`there are ${given} ${what}, and must be ${wanted}`);
}

/** Takes a list of `width` bits for each shot. Bit i of a bitstring is entry `places[i]`. */
export function bitstringsOfRows(
  rows: unknown,
  width: number,
  places: readonly number[],
): string[] {
  if (!Array.isArray(rows)) throw new Malformed('the shots of a circuit are missing');
  const leftFirst = places.toReversed();
  return rows.map((row: unknown) => {
    if (!Array.isArray(row) || row.length !== width || row.some((b) => b !== 0 && b !== 1)) {
      throw new Malformed(`a shot is not a list of ${width} bits`);
    }
    return leftFirst.map((place) => row[place] as number).join('');
  });
}

/** The state of a job that the vendor has completed. A result of the wrong shape fails it. */
export async function completed(
  id: string,
  circuits: readonly { readonly shots: number }[],
  read: () => Promise<{ shots: string[][]; rebuilt?: boolean }> | { shots: string[][] },
): Promise<VendorState> {
  try {
    const result = { rebuilt: false, ...(await read()) };
    expectCount('results', result.shots.length, circuits.length);
    for (const [i, { shots }] of circuits.entries()) {
      expectCount(`shots of circuit ${i}`, result.shots[i].length, shots);
    }
    return { status: 'completed', ...result };
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const message = `The result of the vendor's job ${id} cannot be used: ${error.message}.`;
    return { status: 'failed', message };
  }
}

/** Vendors refuse to cancel a job that has ended, each with a status of its own. */
export async function cancelUnlessEnded(
  cancel: () => Promise<unknown>,
  hasEnded: () => Promise<boolean>,
): Promise<void> {
  try {
    await cancel();
  } catch (error) {
    if (error instanceof NotNow || !(await hasEnded())) throw error;
  }
}
