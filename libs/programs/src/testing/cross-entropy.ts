import type { DatasetDescription, Measurement } from '@shotyard/contracts';
import { Dataset, DatasetBuilder, headerFor, setBit, type Block } from '@shotyard/datasets';
import { BUILT_IN_BACKENDS, type Backend } from '@shotyard/engines';
import type { Analysis } from '../analyze/analysis.ts';
import type { Estimate } from '../analyze/quantities.ts';
import { crossEntropy } from '../analyze/xeb/cross-entropy.ts';
import type { AskedCrossEntropy } from '../analyze/xeb/ideal-circuit.ts';
import { BackendChooser } from '../backend-choice.ts';
import type { GivenOptions } from '../backend-options.ts';
import { JobCircuits } from '../job-circuits.ts';
import type { JobContext } from '../program.ts';

export interface TestJob {
  readonly context: JobContext;
  readonly warnings: string[];
}

/** As much of a job as cross-entropy uses, on a worker with 1 GiB. */
export function jobOn(
  backend = 'auto',
  backendOptions: GivenOptions = {},
  backends: readonly Backend[] = BUILT_IN_BACKENDS,
): TestJob {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const circuits = new JobCircuits(new Map(), warn);
  const context: Partial<JobContext> = {
    idealCircuit: (source, path) => circuits.read(source, path),
    sweep: (values, circuit, path) => circuits.sweep(values, circuit, path),
    backends: new BackendChooser({ backend, backendOptions }, backends, 2 ** 30),
    warn,
  };
  return { context: context as JobContext, warnings };
}

export type Form = Partial<DatasetDescription> & { numQubits: number; measurement: Measurement };

/** `fill` writes a setting, and gives its outcomes: qubit i is bit i. Blocks have 8 settings. */
export function datasetOf(
  form: Form,
  fill: (block: Block, setting: number, number: number) => readonly number[] = () => [],
): Dataset {
  const defaults = { shape: [], settings: 1, shotsPerSetting: 2, random: true, twirled: false };
  const header = { ...headerFor({ ...defaults, ...form }, []), settingsPerBlock: 8 };
  const builder = new DatasetBuilder(header);
  for (let point = 0; point < (header.shape[0] ?? 1); point++) {
    for (const { block, first, to } of builder.spans(point)) {
      for (let setting = 0; setting < to; setting++) {
        fill(block, setting, first + setting).forEach((outcome, shot) => {
          for (let qubit = 0; outcome >> qubit; qubit++) {
            const at = setting * header.shotsPerSetting + shot;
            if ((outcome >> qubit) & 1) setBit(block.outcomePlane(qubit), at);
          }
        });
      }
    }
  }
  return Dataset.inMemory(builder.finish());
}

export type Question = Omit<AskedCrossEntropy, 'path'>;

export function analysisOf(question: Question, dataset: Dataset, job = jobOn()): Analysis {
  const asked = { ...question, path: ['estimate', 0] } as AskedCrossEntropy;
  return crossEntropy(asked, { dataset, id: 'id', job: job.context });
}

export async function estimateOf(
  question: Question,
  dataset: Dataset,
  job = jobOn(),
  point = 0,
): Promise<Estimate> {
  const analysis = analysisOf(question, dataset, job);
  return analysis.conclude([await analysis.run(dataset.whole(point))])[0];
}
