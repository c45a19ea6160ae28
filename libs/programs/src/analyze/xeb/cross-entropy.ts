import { InputError } from '@shotyard/contracts';
import type { Analysis, Asked, Subject } from '../analysis.ts';
import type { QuantityOf } from '../quantities.ts';

export function crossEntropy(
  asked: Asked<QuantityOf<'xeb' | 'self-xeb'>>,
  subject: Subject,
): Analysis {
  const { numQubits } = subject.dataset.header;
  throw InputError.at(asked.path, `No simulator gives the probabilities of ${numQubits} qubits.`);
}
