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
} from '@shotyard/contracts';
import type { Backend, Quote, Refusal } from '@shotyard/engines';
import { checkOptionsKnown, optionsFor, type GivenOptions } from './backend-options.ts';
import { Executor } from './execution/executor.ts';

const AUTO = 'auto';

/** How a program would do a piece of work on one backend, with the price of one row. */
export interface Offer {
  readonly quote: Quote;
}

function candidatesFor(name: string, backends: readonly Backend[]): Backend[] {
  const candidates = backends.filter((backend) =>
    name === AUTO ? backend.kind === 'simulator' && !backend.byNameOnly : backend.name === name,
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
    this.#candidates = candidates.map((one) => new Executor(one, optionsFor(one, this.#given)));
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
    const offers: { backend: Backend; offer: Taken }[] = [];
    const refusals: string[] = [];
    for (const executor of this.#candidates) {
      const { backend } = executor;
      const offer = this.#acceptable(offerOf(executor), backend, circuit);
      if ('refused' in offer) {
        refusals.push(`Backend ${quoted(backend.name)} cannot run this circuit: ${offer.refused}.`);
      } else {
        offers.push({ backend, offer });
      }
    }
    if (offers.length === 0) throw InputError.at([...path, 'circuit'], refusals.join(' '));

    const hinted = offers.filter(({ backend }) => this.#hasAnOption(backend));
    const { backend, offer } = (hinted.length > 0 ? hinted : offers).reduce((best, next) =>
      next.offer.quote.seconds < best.offer.quote.seconds ? next : best,
    );
    this.#chosen.add(backend);
    const reason = this.#reason(offers.length, hinted.length > 0);
    this.choices.push({ path: formatPath(path), backend: backend.name, reason });
    return offer;
  }

  /** To be called once all is chosen: an option is honoured somewhere, or it is an error. */
  checkOptionsUsed(): void {
    checkOptionsKnown(this.#given, [...this.#chosen], this.#backends);
  }

  #hasAnOption({ options }: Backend): boolean {
    return Object.keys(this.#given).some((key) => keysOf(options).includes(key));
  }

  #acceptable<Taken extends Offer>(
    offer: Taken | Refusal,
    { name }: Backend,
    circuit: Circuit,
  ): Taken | Refusal {
    if ('refused' in offer) return offer;
    const { approximate, memoryBytes } = offer.quote;
    if (approximate && this.#isAuto && !Object.hasOwn(this.#given, approximate.option)) {
      return {
        refused:
          `it may not be exact: ${approximate.reason}. For an approximation, set "backend" to ` +
          `${quoted(name)} and choose ${quoted(approximate.option)} in "backendOptions"`,
      };
    }
    if (memoryBytes <= this.#memoryBytes) return offer;
    return {
      refused:
        `at a width of ${circuit.numQubits} it would take ${formatBytes(memoryBytes)} ` +
        `of memory, and the largest worker has ${formatBytes(this.#memoryBytes)}`,
    };
  }

  #reason(offers: number, byOptions: boolean): string {
    if (!this.#isAuto) return 'named in the job';
    if (byOptions) return 'it has the options in "backendOptions"';
    if (offers === 1) return 'the only exact simulator that can run it';
    return `the cheapest of ${offers} exact simulators that can run it`;
  }
}
