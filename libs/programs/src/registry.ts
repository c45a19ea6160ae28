import { z } from 'zod';
import { analyze } from './analyze/analyze.ts';
import { classifier } from './classifier/classifier.ts';
import { compileProgram } from './compile/compile.ts';
import { estimator } from './estimator/estimator.ts';
import { executor } from './executor/executor.ts';
import { inspect } from './inspect/inspect.ts';
import { lightcone } from './lightcone/lightcone.ts';
import { obp } from './obp/obp.ts';
import { povm } from './povm/povm.ts';
import type { Program, Table } from './program.ts';
import { quantumVolume } from './quantum-volume/quantum-volume.ts';
import { randomized } from './randomized/randomized.ts';
import { sampler } from './sampler/sampler.ts';
import { shadows } from './shadows/shadows.ts';
import { subspace } from './subspace/subspace.ts';

export const PROGRAMS: readonly Program[] = [
  sampler,
  estimator,
  executor,
  shadows,
  povm,
  randomized,
  analyze,
  obp,
  lightcone,
  compileProgram,
  quantumVolume,
  inspect,
  subspace,
  classifier,
];

export function findProgram(name: string): Program | undefined {
  return PROGRAMS.find((program) => program.name === name);
}

// The executor's result is the sampler's and more, so it must be tried first, or lose its outputs.
const results = new Set([executor.result, ...PROGRAMS.map(({ result }) => result)]);

export const resultSchema = z.union([...results]).meta({
  id: 'Result',
  description: "What a job has computed, in the form of the job's program.",
  examples: PROGRAMS.map(({ example }) => example.result),
});

/** `result` is a job's parsed JSON result. Not every program has a table. */
export function resultTable(program: string, result: unknown): Table | undefined {
  return findProgram(program)?.table?.(result);
}
