import {
  evaluateAngle,
  evaluateClassical,
  outputBits,
  type Circuit,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import { parseQasm } from '../parse-qasm.ts';
import { SourceError } from '../source-error.ts';

export interface Shot {
  /** What acted on the qubits, with every angle and duration worked out. */
  readonly steps: Operation[];
  /** The reported bits, in order. */
  readonly output: number[];
}

/** Follows a circuit's classical logic. Measurement k reads `outcomes[k]`, and later ones 0. */
export function oneShot(
  circuit: Circuit,
  outcomes: readonly number[] = [],
  values: readonly number[] = [],
): Shot {
  const bits = new Uint8Array(circuit.numBits);
  const steps: Operation[] = [];
  let measured = 0;

  function run(block: readonly Operation[]): 'break' | 'continue' | undefined {
    for (const step of block) {
      if (step.kind === 'break' || step.kind === 'continue') return step.kind;
      if (step.kind === 'if') {
        const jump = run(evaluateClassical(step.condition, bits) ? step.then : step.otherwise);
        if (jump) return jump;
      } else if (step.kind === 'while') {
        for (
          let turn = 0;
          evaluateClassical(step.condition, bits) && run(step.body) !== 'break';
          turn++
        ) {
          if (turn > 1000) throw new Error('The loop does not end.');
        }
      } else if (step.kind === 'assign') {
        const value = evaluateClassical(step.value, bits);
        step.bits.forEach((bit, i) => (bits[bit] = Number((value >> BigInt(i)) & 1n)));
      } else if (step.kind === 'measure') {
        bits[step.bit] = outcomes[measured++] ?? 0;
        steps.push({ ...step, bit: -1 });
      } else if (step.kind === 'gate') {
        steps.push({
          ...step,
          params: step.params.map((angle) => evaluateAngle(angle, values, bits)),
        });
      } else {
        steps.push(
          step.kind === 'delay'
            ? { ...step, duration: evaluateAngle(step.duration, values, bits) }
            : step,
        );
      }
    }
    return undefined;
  }

  run(circuit.operations);
  return { steps, output: outputBits(circuit).map((bit) => bits[bit]) };
}

function gatesOf({ steps }: Shot): GateCall[] {
  return steps.filter((step) => step.kind === 'gate');
}

/** The angles that a program's gates get, in order: how tests watch classical values. */
export function anglesOf(
  text: string,
  outcomes?: readonly number[],
  values?: readonly number[],
): number[] {
  return gatesOf(oneShot(parseQasm(text), outcomes, values)).flatMap(
    ({ params }) => params as number[],
  );
}

export function errorOf(text: string): SourceError {
  try {
    parseQasm(text);
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
  throw new Error('The program was accepted.');
}
