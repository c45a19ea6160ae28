// The gateway's reading thread: whatever takes time in step with a user's data is done here.
import { InputError, type InputProblem } from '@shotyard/contracts';
import { importDataset } from '@shotyard/datasets';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { checkCampaign } from '../campaigns/check-campaign.ts';
import { expandCampaign } from '../campaigns/expand-campaign.ts';
import { tableColumns, tableLines } from '../campaigns/table-rows.ts';
import { readOutcome, readRegistration } from '../devices/read-agent.ts';
import { runRecord } from '../devices/run-record.ts';
import { toJobDocument } from '../qiskit/programs/to-job-document.ts';
import { toQiskitParams, toQiskitResult } from '../qiskit/programs/to-qiskit.ts';
import { datasetToFile } from './dataset-file.ts';
import { movableBuffers } from './movable-buffers.ts';
import { checkCircuit, circuitToQasm3 } from './read-circuit.ts';
import { checkJob, readJobNames } from './read-job.ts';
import { resultToCsv } from './result-csv.ts';
import { circuitOfJob, documentToJson } from './stored-document.ts';

const TASKS = {
  readJobNames,
  checkJob,
  checkCircuit,
  circuitToQasm3,
  resultToCsv,
  documentToJson,
  circuitOfJob,
  importDataset,
  datasetToFile,
  expandCampaign,
  checkCampaign,
  tableColumns,
  tableLines,
  readRegistration,
  readOutcome,
  runRecord,
  toJobDocument,
  toQiskitResult,
  toQiskitParams,
};

export type Tasks = typeof TASKS;
/** An error loses its class on the way between threads. */
export type Outcome<Answer> = { answer: Answer } | { problems: readonly InputProblem[] };

/** The chunks of a file and the bytes of a dataset are moved to the gateway, not copied. */
function handOver(answer: ReturnType<Tasks[keyof Tasks]>): unknown {
  const outcome: Outcome<unknown> = { answer };
  if (typeof answer !== 'object') return outcome;
  const buffers = movableBuffers(Object.values(answer).flat());
  return move({ [transferableSymbol]: buffers, [valueSymbol]: outcome });
}

export default function perform(order: { task: keyof Tasks; argument: never }): unknown {
  try {
    return handOver(TASKS[order.task](order.argument));
  } catch (error) {
    if (error instanceof InputError) return { problems: error.problems };
    throw error;
  }
}
