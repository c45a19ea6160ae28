import type {
  Assign,
  Classical,
  GateCall,
  Measure,
  Noise,
  Operation,
  Reset,
} from '@shotyard/circuit';

/** Gates that follow one another with nothing in between. */
export interface GateRun {
  readonly kind: 'gates';
  readonly calls: readonly GateCall[];
  /** The sum of the calls' `gateWeight`. */
  readonly weight: number;
}

interface Goto {
  readonly kind: 'goto';
  /** The jump is not taken where this is true. */
  readonly unless?: Classical;
  to: number;
}

/** Starts a loop's count of turns, or adds to it. `depth` is how many loops lie around it. */
interface Count {
  readonly kind: 'enter-loop' | 'turn';
  readonly depth: number;
}

/** A circuit without nesting, so that a place in it is one number. */
export type Step = GateRun | Noise | Measure | Reset | Assign | Goto | Count;

/** Longer runs are cut, which bounds the memory that an engine needs to compile one. */
export const HEAVIEST_RUN = 2 ** 15;

/** The size of a gate's matrix, in two-qubit matrices, and at least 1. */
export function gateWeight({ gate }: GateCall): number {
  const base = gate.control?.base ?? gate;
  return base.matrix && base.numQubits > 2 ? 4 ** (base.numQubits - 2) : 1;
}

interface Loop {
  readonly depth: number;
  readonly start: number;
  readonly exits: Goto[];
}

function appendBlock(steps: Step[], operations: readonly Operation[], loop?: Loop): void {
  let run: { kind: 'gates'; calls: GateCall[]; weight: number } | undefined;
  for (const operation of operations) {
    if (operation.kind === 'barrier' || operation.kind === 'delay') continue;
    if (operation.kind !== 'gate') {
      run = undefined;
      appendControl(steps, operation, loop);
      continue;
    }
    if (!run || run.weight >= HEAVIEST_RUN) {
      run = { kind: 'gates', calls: [], weight: 0 };
      steps.push(run);
    }
    run.calls.push(operation);
    run.weight += gateWeight(operation);
  }
}

function appendGoto(steps: Step[], unless?: Classical): Goto {
  const goto: Goto = { kind: 'goto', unless, to: -1 };
  steps.push(goto);
  return goto;
}

type Control = Exclude<Operation, { kind: 'gate' | 'barrier' | 'delay' }>;

function appendControl(steps: Step[], operation: Control, outer?: Loop): void {
  switch (operation.kind) {
    case 'if': {
      const skipThen = appendGoto(steps, operation.condition);
      appendBlock(steps, operation.then, outer);
      const skipOtherwise = appendGoto(steps);
      skipThen.to = steps.length;
      appendBlock(steps, operation.otherwise, outer);
      skipOtherwise.to = steps.length;
      return;
    }
    case 'while': {
      const depth = outer ? outer.depth + 1 : 0;
      const start = steps.push({ kind: 'enter-loop', depth });
      const exits = [appendGoto(steps, operation.condition)];
      steps.push({ kind: 'turn', depth });
      appendBlock(steps, operation.body, { depth, start, exits });
      appendGoto(steps).to = start;
      for (const exit of exits) exit.to = steps.length;
      return;
    }
    case 'break':
      outer!.exits.push(appendGoto(steps));
      return;
    case 'continue':
      appendGoto(steps).to = outer!.start;
      return;
    default:
      steps.push(operation);
  }
}

export function toSteps(operations: readonly Operation[]): Step[] {
  const steps: Step[] = [];
  appendBlock(steps, operations);
  return steps;
}
