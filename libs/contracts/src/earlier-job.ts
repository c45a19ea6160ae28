/** What decides whether a job's result can serve another job. */
export interface JobStanding {
  readonly program: string;
  readonly status: string;
}

/** Empty for a job that the project does not have. */
export interface EarlierJob {
  readonly standing?: JobStanding;
  /** Its result, if it is completed. */
  readonly json?: Uint8Array;
}
