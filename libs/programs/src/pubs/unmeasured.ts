import { splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import { InputError, type Path } from '@shotyard/contracts';

/** For a program that needs the final state. `who` names it at the start of a sentence. */
export function checkUnmeasured(circuit: Circuit, who: string, path: Path): void {
  if (circuit.numBits === 0) return;
  const [first] = splitFinalMeasurements(circuit).measurements;
  if (!first) return;
  const message =
    `The circuit ends by measuring qubit ${first.qubit}. ${who} adds its own ` +
    'measurements: remove the final ones, or use the sampler.';
  throw InputError.at(path, message);
}
