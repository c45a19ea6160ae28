import { SHARD_SECONDS, bytesPerShot, type Quote, type Refusal } from '@shotyard/engines';
import { shotParts } from '../../pubs/pub-shards.ts';
import { PAULI_SPELLINGS } from '../cancellation/insertions.ts';
import { most, statisticsSeconds } from '../shot-plan.ts';
import { Apparatus, settingsOf, type Setup } from './apparatus.ts';
import { shotsOfTwirl } from './design.ts';
import { Folding } from './folding.ts';
import { whyNoPlacement } from './placement.ts';

/** A part takes its own scatter, which costs one of its twirls' degrees of freedom. */
const FEWEST_PART_TWIRLS = 8;
const PART_BYTES = 64 * 2 ** 20;
const SETTING_BYTES = 400;
const OPERATION_BYTES = 400;
/** Keeps a submission quick. */
const MOST_QUOTED_OPERATIONS = 5000;

/** The quote and the bytes are those of one part. */
export interface SetupOffer {
  readonly setup: Setup;
  readonly quote: Quote;
  readonly rowBytes: number;
}

/** Prices the circuit as it is written. A long one is quoted with fewer folds, and scaled up. */
function price(whole: Setup): SetupOffer | Refusal {
  const { executor, question, design, rounds } = whole;
  const { length } = question.circuit.operations;
  const highest = design.factors.at(-1)!;
  const factor = Math.min(highest, Math.max(1, MOST_QUOTED_OPERATIONS / length));
  const apparatus = new Apparatus(whole);
  const quoted = apparatus.folded(new Folding(question.circuit, factor), 0, question.values);
  if ('refused' in quoted) return quoted;
  const calibration = apparatus.calibration();
  if (calibration && 'refused' in calibration) return calibration;

  const { variant, sampling } = quoted;
  const { length: numBits } = design.qubits;
  const shots = shotsOfTwirl(design.plans, rounds);
  const settings = settingsOf(whole);
  const growth = highest / factor;
  const numValues = growth * variant.circuit.parameters.length + 3 * numBits;
  const calibrationShots = design.calibration?.shots ?? 0;
  const bytes =
    rounds * (settings + 1) * (SETTING_BYTES + 8 * numValues) +
    2 * (rounds * shots + calibrationShots) * bytesPerShot(numBits);
  const statistics = most(design.plans, (plan) => statisticsSeconds(plan, numBits));
  const secondsAt = (one: number): number =>
    rounds * sampling.quote.seconds * Math.max(1, one / factor) + 2 * statistics;
  const seconds =
    design.factors.reduce((sum, one) => sum + secondsAt(one), 0) +
    (calibration?.sampling.quote.seconds ?? 0);

  // A device is slow however its work is cut, and is best sent many circuits at once.
  const byTime = design.twirls
    ? Math.ceil(seconds / SHARD_SECONDS)
    : shotParts({ ...sampling.quote, seconds }, shots);
  const wished = Math.max(executor.backend.kind === 'device' ? 1 : byTime, bytes / PART_BYTES);
  const mostParts = design.twirls ? Math.floor(design.twirls / FEWEST_PART_TWIRLS) : shots;
  const parts = Math.max(1, Math.min(Math.ceil(wished), mostParts));
  const working = Math.max(
    sampling.quote.memoryBytes + growth * variant.circuit.operations.length * OPERATION_BYTES,
    calibration?.sampling.quote.memoryBytes ?? 0,
  );
  return {
    setup: { ...whole, parts, rounds: design.twirls ?? parts },
    quote: {
      ...sampling.quote,
      seconds: seconds / parts,
      memoryBytes: Math.max(working, bytes / parts),
    },
    rowBytes: bytes / parts,
  };
}

export function offerSetup(
  asked: Pick<Setup, 'executor' | 'question' | 'methods' | 'design'>,
): SetupOffer | Refusal {
  let refusal = whyNoPlacement(asked);
  if (refusal) return refusal;
  for (const spell of PAULI_SPELLINGS) {
    const offer = price({ ...asked, spell, parts: 1, rounds: asked.design.twirls ?? 1 });
    if (!('refused' in offer)) return offer;
    refusal ??= offer;
  }
  return refusal!;
}
