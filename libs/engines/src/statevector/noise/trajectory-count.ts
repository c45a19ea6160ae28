/** The channels that a shot has passed. Fractions are fine: it serves estimates alone. */
export interface Exposure {
  readonly sites: number;
  /** How many of them are expected to do something unusual. */
  readonly events: number;
  /** Their unusual outcomes, in all. */
  readonly outcomes: number;
}

export const NO_EXPOSURE: Exposure = { sites: 0, events: 0, outcomes: 0 };

export function addExposure(first: Exposure, second: Exposure, times: number): Exposure {
  return {
    sites: first.sites + times * second.sites,
    events: first.events + times * second.events,
    outcomes: first.outcomes + times * second.outcomes,
  };
}

/** Shots with more events than this are all taken to differ. */
const MOST_SHARED_EVENTS = 12;

/**
 * The expected number of distinct histories among the shots, were all sites alike. The shots with k
 * events are binomial in number, and fall evenly on the histories with k events.
 */
export function distinctTrajectories({ sites, events, outcomes }: Exposure, shots: number): number {
  if (events === 0 || shots <= 1) return 1;
  const chance = Math.min(events / sites, 0.999);
  let [distinct, unplaced] = [0, shots];
  let [takers, histories] = [shots * (1 - chance) ** sites, 1];
  for (let k = 0; k <= Math.min(sites, MOST_SHARED_EVENTS); k++) {
    distinct += -histories * Math.expm1(-takers / histories);
    unplaced -= takers;
    const choices = (sites - k) / (k + 1);
    takers *= (choices * chance) / (1 - chance);
    histories = Math.max(1, (histories * choices * outcomes) / sites);
  }
  if (sites > MOST_SHARED_EVENTS) distinct += Math.max(unplaced, 0);
  return Math.max(1, Math.min(distinct, shots));
}
