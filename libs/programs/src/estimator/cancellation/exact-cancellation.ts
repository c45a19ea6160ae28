import type { Circuit, Noise, Operation } from '@shotyard/circuit';
import { JobFailure } from '@shotyard/contracts';
import type { Refusal } from '@shotyard/engines';
import type { ErrorModel } from '../../lightcone/error-model.ts';
import { lindbladChannel, lindbladTermsOf } from '../../noise/lindblad-channel.ts';
import type { Estimation } from '../estimation.ts';
import type { Cancellation } from './cancellation.ts';

/** `scales` has one entry for each of the channel's terms. */
function weakened(noise: Noise, scales: Float64Array): Noise[] {
  if (scales.every((scale) => scale === 0)) return [noise];
  const terms = lindbladTermsOf(noise.channel)!
    .map((term, i) => ({ ...term, rate: term.rate * (1 - scales[i]) }))
    .filter(({ rate }) => rate > 0);
  if (terms.length === 0) return [];
  return [{ ...noise, channel: lindbladChannel(noise.qubits.length, terms) }];
}

/** The circuit, whose channels are all in the model, with the rates that cancelling leaves. */
function remainder(circuit: Circuit, scales: Float64Array): Circuit {
  let next = 0;
  const operations = circuit.operations.flatMap((operation): Operation[] => {
    if (operation.kind !== 'noise') return [operation];
    const count = lindbladTermsOf(operation.channel)!.length;
    return weakened(operation, scales.subarray(next, (next += count)));
  });
  return { ...circuit, operations };
}

/** The limit of infinitely many shots, where the model is the circuit's own noise. */
export function exactCancellation(
  circuit: Circuit,
  model: ErrorModel,
  cancelsAll: boolean,
  estimationOf: (circuit: Circuit) => Estimation | Refusal,
): Cancellation | Refusal {
  const noisiest = estimationOf(
    cancelsAll ? remainder(circuit, new Float64Array(model.terms.length).fill(1)) : circuit,
  );
  if ('refused' in noisiest) return noisiest;
  const { quote } = noisiest;
  return {
    quote,
    divide: () => ({ parts: 1, quote }),
    async run({ values, set, scales }, _, random, threads) {
      const estimation = cancelsAll ? noisiest : estimationOf(remainder(circuit, scales));
      if ('refused' in estimation) {
        const message = `The backend cannot run what is left of the noise: ${estimation.refused}.`;
        throw new JobFailure('backend-refused', message);
      }
      const { evs, truncations, dropped } = await estimation.run(
        [{ values, set, part: 0, random }],
        threads,
      );
      return { sums: evs, truncation: truncations[0], dropped };
    },
    conclude: (_, evs) => ({ evs, stds: new Float64Array(evs.length) }),
  };
}
