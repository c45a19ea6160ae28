const MiB = 2 ** 20;

/** What a request may ask for. docs/api.md lists the same figures. */
export const LIMITS = {
  bodyBytes: 64 * MiB,
  /** Lists and objects inside one another, in a request. */
  jsonDepth: 64,
  /** Blocks, brackets or gate definitions inside one another, in a circuit. */
  circuitDepth: 200,
  /** A QPY file, once it is inflated. */
  qpyBytes: 128 * MiB,
  /** An xz file, once it is inflated. */
  xzBytes: 64 * MiB,
  /** The JSON result of a job that another job reads. */
  earlierResultBytes: 256 * MiB,
  qubits: 100_000,
  bits: 1_000_000,
  /** Operations in a circuit once custom gates, register broadcasts and `for` loops are expanded. */
  operations: 5_000_000,
  /** Turns of one `while` loop in one shot. */
  loopIterations: 10_000,
  /** Qubits of a gate that is given as a matrix. */
  matrixQubits: 10,
  /** Qubits of a noise channel. */
  channelQubits: 5,
  /** Matrix entries and Pauli probabilities in all the channels of a job. */
  channelNumbers: 2 ** 22,
  pubs: 10_000,
  /** Elements of one PUB's broadcast shape. */
  pubElements: 1_000_000,
  observableTerms: 1_000_000,
  /** Shots for one element of a PUB. */
  shots: 100_000_000,
  /** Estimated size of a job's result, its shots included. */
  resultBytes: 1024 * MiB,
  shards: 100_000,
  campaignJobs: 100_000,
  /** Places in the template that a campaign varies. */
  campaignAxes: 1000,
  /** What a campaign stores for each job, such as coordinates and metadata, in one submission. */
  campaignRowBytes: 256 * MiB,
  /** A dataset's file as it is uploaded. */
  datasetFileBytes: 512 * MiB,
  /** A dataset as it is stored, and all that an uploaded file inflates to. */
  datasetBytes: 1024 * MiB,
  /** Bases that one qubit of a POVM chooses from. */
  bases: 256,
  brickworkDepth: 6,
  /** Quantities in one `estimate`. */
  quantities: 100_000,
} as const;
