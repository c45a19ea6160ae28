import { formatBytes, JobFailure } from '@shotyard/contracts';
import type { Observable } from '@shotyard/quantum';
import type { ExpectationRequest, Expectations } from '../backend.ts';
import { splitFromZeros, type StepsFromZeros } from './compile/from-zeros.ts';
import { lower } from './compile/lower.ts';
import { coneOf } from './cone.ts';
import { chosenKernel } from './kernels/choose-kernel.ts';
import { joinDropped, TooManyTerms, type Dropped, type Kernel } from './kernels/kernel.ts';
import { bytesPerMappedTerm } from './memory.ts';
import { DEFAULT_MEMORY_BYTES, type PauliPropagationOptions } from './options.ts';
import { packTerms } from './packed-terms.ts';
import { PauliSum } from './pauli-sum.ts';

function outOfRoom(error: TooManyTerms, capacity: number, memoryBytes: number): JobFailure {
  const isOwnLimit = error.capacity < capacity;
  const room = isOwnLimit
    ? 'can be held without the native kernel, or by a matrix gate or channel on over 3 qubits'
    : `fit in ${formatBytes(memoryBytes)} of memory`;
  return new JobFailure(
    'too-many-terms',
    `The observable grew beyond the ${error.capacity} terms that ${room}. In "backendOptions", ` +
      'raise "minCoefficient", or set a lower "maxWeight" or "maxTerms"' +
      (isOwnLimit ? '.' : ', or allow more with "maxMemoryBytes".'),
  );
}

export function expectations(
  request: ExpectationRequest<PauliPropagationOptions>,
  kernel: Kernel = chosenKernel(),
): Expectations[] {
  const { circuit, rows, observables, options, threads } = request;
  const memoryBytes = request.memoryBytes ?? options.maxMemoryBytes ?? DEFAULT_MEMORY_BYTES;
  const cone = coneOf(circuit, observables);
  const { numQubits } = cone;

  const evaluate = (
    { body, opening, state }: StepsFromZeros,
    observable: Observable,
  ): [value: number, dropped: Dropped] => {
    const isMapped = body.parts.some((part) => 'kraus' in part);
    const perTerm = isMapped ? bytesPerMappedTerm(numQubits) : kernel.bytesPerTerm(numQubits);
    const capacity = Math.floor(memoryBytes / perTerm);
    let sum: PauliSum | undefined;
    try {
      sum = new PauliSum(packTerms(cone.place(observable), numQubits), capacity, kernel);
      const dropped = joinDropped(
        sum.propagate(body, options, threads),
        sum.propagate(opening, {}, threads),
      );
      return [sum.valueIn(state), dropped];
    } catch (error) {
      throw error instanceof TooManyTerms ? outOfRoom(error, capacity, memoryBytes) : error;
    } finally {
      sum?.free();
    }
  };

  return rows.map((row) => {
    const steps = splitFromZeros(lower(cone.operations, row.values), numQubits);
    const found = row.observables.map((index) => evaluate(steps, observables[index]));
    return {
      values: Float64Array.from(found, ([value]) => value),
      dropped: found.map(([, dropped]) => dropped),
    };
  });
}
