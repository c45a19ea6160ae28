// Work is counted in terms times operations, since a plan must not depend on a clock.

/** What a shard does before its progress is saved: about a second. */
export const LEG_WORK = 3e8;

/** And at least this much for each of its terms, which keeps saving them a small share of the time. */
export const WORK_PER_SAVED_TERM = 2000;

/** The first shard's memory, with which a job can still be run while it is planned. */
export const LEAST_BYTES = 64 * 2 ** 20;

/** All tasks of a stage are saved in one statement. */
export const MOST_SAVED_BYTES = 128 * 2 ** 20;
