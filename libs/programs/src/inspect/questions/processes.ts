import { formatPath, JobFailure } from '@shotyard/contracts';
import { add, hermitianEigenvalues, scale, unitarityError, type Matrix } from '@shotyard/linalg';
import {
  amount,
  averageGateFidelity,
  Channel,
  CHANNEL_TOLERANCE,
  choiTraceError,
  diamondNorm,
  hermiticityError,
  MATRIX_TOLERANCE,
  Operator,
  processFidelity,
  Statevector,
  type LinearOperator,
  type Process,
  type State,
} from '@shotyard/quantum';
import { checkWidth, MOST } from '../limits.ts';
import type { Inspected, Recipe } from '../objects/inspected.ts';
import type { Asking, Made, Plan, Planners } from './asking.ts';
import { complexArray, matrixArray } from './complex-array.ts';

const DIAMOND_WORK = 100;

function processNamed(name: string, asking: Asking, key: string): Inspected & Recipe<Process> {
  return asking.object(name, ['channel', 'operator'], key);
}

const channelOf = (process: Process): Channel =>
  process instanceof Channel ? process : Channel.fromOperator(process);

function fault(error: number, tolerance: number, cause: string): string | undefined {
  return error <= tolerance
    ? undefined
    : `${cause} ${amount(error)}. The tolerance is ${tolerance}.`;
}

function whyNotHermitian(choi: Matrix): string | undefined {
  const cause =
    'The map does not keep matrices Hermitian: its Choi matrix differs from its adjoint by';
  return fault(hermiticityError(choi), CHANNEL_TOLERANCE, cause);
}

function whyNotPositive(choi: Matrix): string | undefined {
  const cause =
    'The map is not completely positive: an eigenvalue of its Choi matrix is below 0 by';
  return whyNotHermitian(choi) ?? fault(-hermitianEigenvalues(choi)[0], CHANNEL_TOLERANCE, cause);
}

function whyNotPhysical(process: Process): string | undefined {
  if (!(process instanceof Channel)) {
    const cause = 'The operator is not unitary: U U^dagger differs from the identity by';
    return fault(unitarityError(process.toMatrix()), MATRIX_TOLERANCE, cause);
  }
  const choi = process.toMatrix('choi');
  const cause =
    'The map does not preserve the trace: the partial trace of its Choi matrix differs from the identity by';
  return fault(choiTraceError(choi), CHANNEL_TOLERANCE, cause) ?? whyNotPositive(choi);
}

function comparison(
  question: { readonly type: string; readonly of: string; readonly with?: string },
  asking: Asking,
  valueOf: (process: Process, target: Process) => number,
): Plan {
  const process = processNamed(question.of, asking, 'of');
  const { numQubits } = process;
  checkWidth(numQubits, MOST.matrixQubits, "An operator's matrix", asking.at('of'));
  asking.demand(process, 'of', whyNotPhysical);
  let target: (Inspected & Recipe<Process>) | undefined;
  if (question.with !== undefined) {
    const takesChannel = question.type === 'process-fidelity';
    target = takesChannel
      ? processNamed(question.with, asking, 'with')
      : asking.object(question.with, ['operator'], 'with');
    asking.checkSameWidth(target, numQubits, 'with');
    if (process.kind === 'channel' && target.kind === 'channel') {
      checkWidth(numQubits, MOST.fidelityQubits / 2, 'The fidelity of two channels', asking.path);
    }
    asking.demand(target, 'with', whyNotPhysical);
  }
  const hasChannel = process.kind === 'channel' || target?.kind === 'channel';
  return {
    scratch: 4 ** numQubits,
    work: hasChannel ? 40 * 64 ** numQubits : 0,
    answer: (made) => ({
      value: valueOf(made(process), target ? made(target) : Operator.identity(numQubits)),
    }),
  };
}

const gateFidelity = (process: Process, target: Process): number =>
  averageGateFidelity(process, target as LinearOperator);

export const PROCESS_PLANNERS: Planners<
  | 'matrix'
  | 'channel-form'
  | 'process-fidelity'
  | 'average-gate-fidelity'
  | 'gate-error'
  | 'diamond-norm'
> = {
  matrix({ of }, asking) {
    const object = asking.object(of, ['operator', 'state'], 'of');
    checkWidth(object.numQubits, MOST.matrixQubits, 'A matrix', asking.at('of'));
    const answer = (made: Made): object => {
      const value = made<State | LinearOperator>(object);
      return matrixArray(
        (value instanceof Statevector ? value.toDensityMatrix() : value).toMatrix(),
      );
    };
    return { entries: 4 ** object.numQubits, answer };
  },

  'channel-form'({ of, form }, asking) {
    const process = processNamed(of, asking, 'of');
    checkWidth(process.numQubits, MOST.channelQubits, 'A channel', asking.at('of'));
    const needsKraus = form === 'kraus' || form === 'stinespring';
    if (needsKraus && process.kind === 'channel') {
      asking.demand(process, 'of', (value) => whyNotPositive(channelOf(value).toMatrix('choi')));
    }
    const size = 2 ** process.numQubits;
    const answer = (made: Made): object => {
      const value = made(process);
      if (!(value instanceof Channel) && needsKraus) {
        return complexArray(form === 'kraus' ? [1, size, size] : [size, size], [value.toMatrix()]);
      }
      if (form !== 'kraus') return matrixArray(channelOf(value).toMatrix(form));
      const operators = channelOf(value).toKraus();
      return complexArray([operators.length, size, size], operators);
    };
    return { entries: size ** 4, work: needsKraus ? 10 * size ** 6 : 0, answer };
  },

  'process-fidelity': (question, asking) => comparison(question, asking, processFidelity),
  'average-gate-fidelity': (question, asking) => comparison(question, asking, gateFidelity),
  'gate-error': (question, asking) =>
    comparison(question, asking, (process, target) =>
      Math.max(0, 1 - gateFidelity(process, target)),
    ),

  'diamond-norm'({ of, minus, tolerance }, asking) {
    const first = processNamed(of, asking, 'of');
    const second = minus === undefined ? undefined : processNamed(minus, asking, 'minus');
    checkWidth(first.numQubits, MOST.diamondQubits, 'The diamond norm', asking.at('of'));
    const choiOf = (process: Process): Matrix => channelOf(process).toMatrix('choi');
    asking.demand(first, 'of', (value) => whyNotHermitian(choiOf(value)));
    if (second) {
      asking.checkSameWidth(second, first.numQubits, 'minus');
      asking.demand(second, 'minus', (value) => whyNotHermitian(choiOf(value)));
    }
    const answer = (made: Made): object => {
      const whole = choiOf(made(first));
      const choi = second ? add(whole, scale(choiOf(made(second)), -1)) : whole;
      const { lower, upper, converged } = diamondNorm(choi, tolerance);
      if (converged) return { value: (lower + upper) / 2, lower, upper };
      const bounds = `It lies between ${lower} and ${upper}. Raise the "tolerance".`;
      const message = `${formatPath(asking.path)}: the diamond norm did not converge to ${tolerance}. ${bounds}`;
      throw new JobFailure('not-converged', message);
    };
    return { scratch: 64 ** first.numQubits, work: DIAMOND_WORK * 256 ** first.numQubits, answer };
  },
};
