import { splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import type { Quote, Refusal, ShotOrValueWork } from '../backend.ts';
import { supportOf } from '../readout.ts';
import { spareTableaus } from './branches.ts';
import { checkSweep } from './check-sweep.ts';
import { compileFrames } from './compile/compile.ts';
import { INSTRUCTION_SIZE } from './compile/instructions.ts';
import { coneOf, linearProgram, NOT_LINEAR, TERMS_AT_ONCE } from './expectations.ts';
import { frameWords } from './frames.ts';
import { NOT_PAULI_BASES } from './sample-in-bases.ts';
import { NO_VALUES, Survey } from './survey.ts';
import { tableauBytes, tableauWords } from './tableau.ts';

/** Measured on one core of an AMD EPYC with AVX-512. */
const SECONDS = {
  row: 25e-6,
  /** To compile a step of a gate, a site of noise or a measurement. */
  step: 70e-9,
  product: 5e-9,
  /** For each word of a tableau that a product goes over, natively and in TypeScript. */
  tableauWord: 0.15e-9,
  slowWord: 2e-9,
  copiedWord: 0.5e-9,
  /** To see whether a collapse changes a row. */
  rowSearch: 1.5e-9,
  /** For one instruction on 32 shots. */
  frameWord: 0.15e-9,
  error: 8e-9,
  shot: 2e-9,
  shotByte: 0.4e-9,
  setting: 4e-6,
  branch: 5e-6,
  branchStep: 80e-9,
  branchMeasurement: 0.6e-6,
  letter: 30e-9,
  /** For one term at one site of noise. */
  damping: 0.7e-9,
};

/** Rows that are multiplied for a CX, on average. */
const PRODUCTS_PER_CX = 2.7;
const BYTES_PER_INSTRUCTION = 48;
const BYTES_PER_OPERATION = 200;
const SCRATCH_BYTES = 2 ** 20;

/** Each thread has its own frames. */
const USUAL_THREADS = 16;

/** Shorter work is not worth all of a worker's cores. */
const PARALLEL_SECONDS = 0.02;

/** Shots go to several shards if they take this long, and a shard's reference run little time. */
const SPLIT = { frameSeconds: 4, referenceSeconds: 0.05 };

type Sampling = Exclude<ShotOrValueWork, { kind: 'expectations' }>;

const surveys = new WeakMap<Circuit, Survey>();

/** The survey is for the first row, and the others are checked only if that passes. */
function surveyOf(
  { circuit, values }: ShotOrValueWork,
  first: Float64Array | undefined,
): Survey | Refusal {
  const survey = surveys.get(circuit) ?? Survey.of(circuit, first);
  if ('refused' in survey) return survey;
  if (survey.parametric.length === 0) surveys.set(circuit, survey);
  const refused = survey.parametric.length > 0 && values && checkSweep(survey.parametric, values());
  return refused ? { refused } : survey;
}

const steps = ({ gateSteps, sites, measurements }: Survey): number =>
  gateSteps + sites + measurements;

const instructions = ({ cxCount, measurements }: Survey): number =>
  PRODUCTS_PER_CX * cxCount + 2 * measurements;

function productSeconds(width: number): number {
  return SECONDS.product + 2 * tableauWords(width) * SECONDS.tableauWord;
}

/** Assumes that each layer of CX gates doubles the number of rows that a collapse changes. */
function collapseSeconds(survey: Survey, width: number, count: number): number {
  const changed = Math.min(width / 2, 2 ** ((2 * survey.cxCount) / Math.max(width, 1)));
  return count * (width * SECONDS.rowSearch + changed * productSeconds(width));
}

function referenceSeconds(survey: Survey, width: number): number {
  // A measurement with a reset is taken to be a check of a code, whose outcome is certain.
  const uncertain = Math.max(0, Math.min(survey.measurements - 2 * survey.resets, survey.tilts));
  return (
    SECONDS.row +
    steps(survey) * SECONDS.step +
    instructions(survey) * productSeconds(width) +
    collapseSeconds(survey, width, uncertain)
  );
}

/** What measuring in one setting adds to a reference run. */
function settingSeconds(survey: Survey, width: number, qubits: number): number {
  const copying = (tableauBytes(width) / 4) * SECONDS.copiedWord;
  return (
    SECONDS.setting + copying + 3 * qubits * SECONDS.step + collapseSeconds(survey, width, qubits)
  );
}

function widthOf(work: ShotOrValueWork, survey: Survey): number {
  if (work.kind === 'sample') return survey.width;
  const read = work.kind === 'expectations' ? supportOf(work.observables) : work.qubits;
  return Math.min(work.circuit.numQubits, survey.width + read.length);
}

function shotBytes(work: Sampling): number {
  if (work.kind === 'sample-in-bases') return 3 * Math.ceil(work.qubits.length / 8);
  return Math.ceil(work.circuit.registers.reduce((total, { size }) => total + size, 0) / 8);
}

/** `length` counts instructions. */
function quoteFrames(work: Sampling, survey: Survey, length: number, classicalRows: number): Quote {
  const { shots } = work;
  const width = widthOf(work, survey);
  const words = frameWords(2 * width, shots);
  const batches = Math.ceil(shots / (32 * words));
  const frames =
    batches *
      words *
      ((length + 2 * width) * SECONDS.frameWord + 32 * survey.errors * SECONDS.error) +
    shots * (SECONDS.shot + shotBytes(work) * SECONDS.shotByte);
  const inBases = work.kind === 'sample-in-bases';
  const reference = referenceSeconds(survey, width);
  const settings = inBases ? work.settings * settingSeconds(survey, width, work.qubits.length) : 0;
  const splitShots = frames > SPLIT.frameSeconds && reference + settings < SPLIT.referenceSeconds;
  const parallel = !splitShots && frames > Math.max(PARALLEL_SECONDS, reference + settings);
  const threads = parallel ? Math.min(batches, USUAL_THREADS) : 1;
  return {
    seconds: reference + settings + frames,
    memoryBytes:
      SCRATCH_BYTES +
      tableauBytes(width) * (inBases ? 3 : 1) +
      (length + survey.sites) * BYTES_PER_INSTRUCTION +
      threads * (2 * width + classicalRows) * 4 * words +
      shots * (shotBytes(work) + 0.5),
    parallel,
    splitShots,
  };
}

function quoteBranches(work: Sampling, survey: Survey): Quote {
  const { circuit, shots } = work;
  const width = widthOf(work, survey);
  const final = splitFinalMeasurements(circuit).measurements.length;
  const middle = Math.max(survey.measurements - final, 0);
  const histories = 2 ** Math.min(middle, survey.tilts) * (1 + shots * Math.min(survey.errors, 1));
  const branches = Math.max(1, Math.min(shots, histories));
  const inBases = work.kind === 'sample-in-bases';
  const read = inBases ? work.qubits.length : final;
  const readings = inBases ? Math.min(shots, branches * work.settings) : branches;
  const branch =
    SECONDS.branch +
    steps(survey) * SECONDS.branchStep +
    instructions(survey) * productSeconds(width) +
    middle * SECONDS.branchMeasurement +
    collapseSeconds(survey, width, Math.min(middle, survey.tilts));
  const drawing = shots * (read + 4) * (SECONDS.letter + tableauWords(width) * SECONDS.slowWord);
  return {
    seconds:
      SECONDS.row + branches * branch + readings * settingSeconds(survey, width, read) + drawing,
    memoryBytes:
      SCRATCH_BYTES +
      (tableauBytes(width) + circuit.numQubits + circuit.numBits) *
        (4 + spareTableaus(width, shots)) +
      steps(survey) * BYTES_PER_OPERATION +
      shots * (shotBytes(work) + 16),
    parallel: false,
    splitShots: histories * 2 >= shots,
  };
}

function quoteSampling(work: Sampling, survey: Survey, values: Float64Array): Quote {
  const { circuit } = work;
  if (!survey.hasControl)
    return quoteFrames(work, survey, instructions(survey), circuit.numBits + 8);
  const program = compileFrames(circuit, values);
  if (!program) return quoteBranches(work, survey);
  return quoteFrames(work, survey, program.code.length / INSTRUCTION_SIZE, program.bits.count);
}

function quoteExpectations(
  work: ShotOrValueWork & { kind: 'expectations' },
  survey: Survey,
  values: Float64Array,
): Quote | Refusal {
  const { circuit, observables } = work;
  if (survey.hasControl && !linearProgram(coneOf(circuit, supportOf(observables)), values)) {
    return { refused: NOT_LINEAR };
  }
  const width = widthOf(work, survey);
  let [terms, letters] = [0, 0];
  for (const observable of observables) {
    terms += observable.terms.length;
    for (const { qubits } of observable.terms) letters += qubits.length + 4;
  }
  const isMixed = survey.sites > 0 || survey.hasControl || survey.measurements > survey.width;
  const carrying =
    Math.ceil(terms / 32) * (instructions(survey) + 4 * survey.sites) * SECONDS.slowWord +
    terms * survey.sites * SECONDS.damping;
  return {
    seconds:
      referenceSeconds(survey, width) +
      steps(survey) * SECONDS.step * 2 +
      letters * (SECONDS.letter + tableauWords(width) * SECONDS.slowWord) +
      (isMixed ? carrying : 0),
    memoryBytes:
      SCRATCH_BYTES +
      tableauBytes(width + 1) +
      steps(survey) * BYTES_PER_OPERATION +
      (Math.min(terms, TERMS_AT_ONCE) / 8 + 4) * (130 * width + circuit.numBits),
    parallel: false,
    splitShots: false,
  };
}

export function quote(work: ShotOrValueWork): Quote | Refusal {
  const [first] = work.circuit.parameters.length > 0 ? (work.values?.() ?? []) : [NO_VALUES];
  const survey = surveyOf(work, first);
  if ('refused' in survey) return survey;
  const values = first ?? NO_VALUES;
  if (work.kind === 'expectations') return quoteExpectations(work, survey, values);
  if (work.kind === 'sample-in-bases' && !work.clifford) return { refused: NOT_PAULI_BASES };
  return quoteSampling(work, survey, values);
}

/** The widest Clifford circuit. */
export function maxQubits(memoryBytes: number): number {
  let width = Math.min(LIMITS.qubits, Math.floor(Math.sqrt(2 * memoryBytes)));
  while (width > 0 && SCRATCH_BYTES + tableauBytes(width) + 256 * width > memoryBytes) width--;
  return width;
}
