import type { Circuit } from '@shotyard/circuit';
import {
  InputError,
  didYouMean,
  formatBytes,
  formatPath,
  keysOf,
  quoted,
  type BackendChoice,
  type Path,
  type TargetSource,
} from '@shotyard/contracts';
import type { Backend, Quote, Refusal } from '@shotyard/engines';
import { checkOptionsKnown, optionsFor, type GivenOptions } from './backend-options.ts';
import { Executor } from './execution/executor.ts';

const AUTO = 'auto';
const NAMED = 'named in the job';

/** How a program would do a piece of work on one backend, with the price of one row. */
export interface Offer {
  readonly quote: Quote;
}

/** The backends that may take a piece of work, and on what terms. */
interface Field {
  readonly candidates: readonly Executor[];
  readonly given: GivenOptions;
  /** The reason to refuse an answer that may be approximate, if there is one. */
  whyNot(approximate: Approximate, backend: Backend): string | undefined;
}

type Approximate = NonNullable<Quote['approximate']>;

interface Winner<Taken> {
  readonly backend: Backend;
  readonly offer: Taken;
  readonly reason: string;
}

function mayChooseUnasked({ kind, byNameOnly }: Backend): boolean {
  return kind === 'simulator' && !byNameOnly;
}

function hasAnOption({ options }: Backend, given: GivenOptions): boolean {
  return Object.keys(given).some((key) => keysOf(options).includes(key));
}

/** A second choice must be ten times as fast as the others, and save a noticeable time. */
function priceOf({ backend, offer }: { backend: Backend; offer: Offer }): number {
  return backend.secondChoice ? 10 * offer.quote.seconds + 0.1 : offer.quote.seconds;
}

function reasonFor(offers: number, byOptions: boolean): string {
  if (byOptions) return 'it has the options in "backendOptions"';
  if (offers === 1) return 'the only exact simulator that can run it';
  return `the cheapest of ${offers} exact simulators that can run it`;
}

function candidatesFor(name: string, backends: readonly Backend[]): Backend[] {
  const candidates = backends.filter((backend) =>
    name === AUTO ? mayChooseUnasked(backend) : backend.name === name,
  );
  if (candidates.length > 0) return candidates;
  const names = backends.map((backend) => backend.name);
  const listed = ` The backends are ${names.join(', ')}.`;
  const message =
    name === AUTO
      ? `There is no simulator, and "auto" never chooses a device.${listed}`
      : `Unknown backend ${quoted(name)}.${didYouMean(name, [AUTO, ...names]) || listed}`;
  throw InputError.at(['backend'], message);
}

/** Resolves a job's `backend` and `backendOptions`, for one piece of work at a time. */
export class BackendChooser {
  readonly choices: BackendChoice[] = [];
  readonly #isAuto: boolean;
  readonly #given: GivenOptions;
  readonly #backends: readonly Backend[];
  readonly #candidates: readonly Executor[];
  readonly #chosen = new Set<Backend>();
  readonly #memoryBytes: number;
  /** What the job's `backend` and options stand for, once that is settled. */
  #purpose: 'runs' | 'references' | undefined;

  constructor(
    job: { readonly backend: string; readonly backendOptions?: GivenOptions },
    backends: readonly Backend[],
    memoryBytes: number,
  ) {
    this.#isAuto = job.backend === AUTO;
    this.#given = job.backendOptions ?? {};
    this.#backends = backends;
    this.#memoryBytes = memoryBytes;
    const candidates = candidatesFor(job.backend, backends);
    checkOptionsKnown(this.#given, candidates, backends);
    this.#candidates = candidates.map(
      (one) => new Executor(one, optionsFor(one, this.#given), memoryBytes),
    );
  }

  /** Whether the job leaves its backend open. */
  get isAuto(): boolean {
    return this.#isAuto;
  }

  /** Whether shots could stand in for an exact value. */
  get takesShots(): boolean {
    return this.#candidates.some(({ backend }) => !backend.abilities.noShots);
  }

  /**
   * Takes the cheapest offer that fits in memory; of equal ones, the first. Backends that have one
   * of the job's options go before others. `path` names the work, which has its `circuit` under that key.
   */
  choose<Taken extends Offer>(
    path: Path,
    circuit: Circuit,
    offerOf: (executor: Executor) => Taken | Refusal,
  ): Taken {
    if (this.#purpose === 'references') {
      throw new Error("A program must choose for the job's own circuits before any reference.");
    }
    this.#purpose = 'runs';
    const whyNot = ({ option, reason }: Approximate, { name }: Backend): string | undefined =>
      this.#isAuto && !Object.hasOwn(this.#given, option)
        ? `${reason}. For an approximation, set "backend" to ${quoted(name)} and choose ` +
          `${quoted(option)} in "backendOptions"`
        : undefined;
    const field = { candidates: this.#candidates, given: this.#given, whyNot };
    const { backend, offer, reason } = this.#cheapest(field, path, circuit, offerOf);
    this.#chosen.add(backend);
    this.choices.push({
      path: formatPath(path),
      backend: backend.name,
      reason: this.#isAuto ? reason : NAMED,
    });
    return offer;
  }

  /** For work that only a later stage will know, and `choose` for. A named backend is recorded now. */
  defer(path: Path): void {
    this.#purpose = 'runs';
    for (const { backend } of this.#candidates) {
      this.#chosen.add(backend);
      if (!this.#isAuto)
        this.choices.push({ path: formatPath(path), backend: backend.name, reason: NAMED });
    }
  }

  /**
   * Like `choose`, for ideal values that data are compared with. It takes the cheapest exact
   * simulator with its defaults, whatever the job's own circuits run on; those are chosen for first.
   * A job that has none gets the simulator and options that it names. A named simulator may
   * truncate, so the caller must look at what it discarded. A `path` is recorded once.
   */
  chooseReference<Taken extends Offer>(
    path: Path,
    circuit: Circuit,
    offerOf: (executor: Executor) => Taken | Refusal,
  ): Taken {
    this.#purpose ??= 'references';
    const followsJob =
      this.#purpose === 'references' && this.#candidates[0].backend.kind === 'simulator';
    const isNamed = followsJob && !this.#isAuto;
    const field: Field = {
      candidates: followsJob ? this.#candidates : this.#plainSimulators(path),
      given: followsJob ? this.#given : {},
      whyNot: ({ reason }) => (isNamed ? undefined : reason),
    };
    const { backend, offer, reason } = this.#cheapest(field, path, circuit, offerOf);
    if (followsJob) this.#chosen.add(backend);
    const choice = {
      path: formatPath(path),
      backend: backend.name,
      reason: `for the ideal values: ${isNamed ? NAMED : reason}`,
    };
    const isRecorded = this.choices.some(
      (known) => known.path === choice.path && known.backend === choice.backend,
    );
    if (!isRecorded) this.choices.push(choice);
    return offer;
  }

  /** What circuits are compiled to for the backend that the input names at `path`. */
  targetOf(name: string, path: Path): TargetSource {
    const backend = this.#backends.find((each) => each.name === name);
    if (backend?.target) return backend.target;
    const devices = this.#backends.filter(({ target }) => target).map((each) => each.name);
    const hint =
      didYouMean(name, devices) ||
      (devices.length > 0 ? ` The devices are ${devices.join(', ')}.` : '');
    const message = backend
      ? `${quoted(name)} needs no compiling, and has no target. Name a device, or give "basisGates".`
      : `Unknown device ${quoted(name)}.`;
    throw InputError.at(path, message + hint);
  }

  /** To be called once all is chosen: an option is honoured somewhere, or it is an error. */
  checkOptionsUsed(): void {
    const [key] = Object.keys(this.#given);
    if (key !== undefined && this.#chosen.size === 0) {
      const message = `This job runs no circuit on its "backend", so ${quoted(key)} would have no effect. Leave it out.`;
      throw InputError.at(['backendOptions', key], message);
    }
    checkOptionsKnown(this.#given, [...this.#chosen], this.#backends);
  }

  #plainSimulators(path: Path): Executor[] {
    const simulators = this.#backends.filter(mayChooseUnasked);
    if (simulators.length > 0)
      return simulators.map((one) => new Executor(one, optionsFor(one, {}), this.#memoryBytes));
    throw InputError.at([...path, 'circuit'], 'Ideal values need a simulator, and there is none.');
  }

  #cheapest<Taken extends Offer>(
    field: Field,
    path: Path,
    circuit: Circuit,
    offerOf: (executor: Executor) => Taken | Refusal,
  ): Winner<Taken> {
    const offers: { backend: Backend; offer: Taken }[] = [];
    const refusals: string[] = [];
    for (const executor of field.candidates) {
      const { backend } = executor;
      const offer = this.#acceptable(offerOf(executor), backend, circuit, field);
      if ('refused' in offer) {
        refusals.push(`Backend ${quoted(backend.name)} cannot run this circuit: ${offer.refused}.`);
      } else {
        offers.push({ backend, offer });
      }
    }
    if (offers.length === 0) throw InputError.at([...path, 'circuit'], refusals.join(' '));

    const hinted = offers.filter(({ backend }) => hasAnOption(backend, field.given));
    const cheapest = (hinted.length > 0 ? hinted : offers).reduce((best, next) =>
      priceOf(next) < priceOf(best) ? next : best,
    );
    return { ...cheapest, reason: reasonFor(offers.length, hinted.length > 0) };
  }

  #acceptable<Taken extends Offer>(
    offer: Taken | Refusal,
    backend: Backend,
    circuit: Circuit,
    field: Field,
  ): Taken | Refusal {
    if ('refused' in offer) return offer;
    const { approximate, memoryBytes } = offer.quote;
    const doubt = approximate && field.whyNot(approximate, backend);
    if (doubt) return { refused: `it may not be exact: ${doubt}` };
    if (memoryBytes <= this.#memoryBytes) return offer;
    return {
      refused:
        `at a width of ${circuit.numQubits} it would take ${formatBytes(memoryBytes)} ` +
        `of memory, and the largest worker has ${formatBytes(this.#memoryBytes)}`,
    };
  }
}
