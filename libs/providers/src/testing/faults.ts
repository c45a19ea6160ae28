import type { Step } from './dialect.ts';

/** Before the vendor has acted on a request, or after it has and before it answers. */
export type Moment = 'before' | 'after';

export interface Answer {
  readonly status: number;
  readonly headers?: Record<string, string>;
  readonly body?: unknown;
}

/** Gives the answer to send instead, `drop` to cut the connection, or nothing to go on. */
type Fault = (request: {
  readonly answer?: Answer;
  isGone(): boolean;
}) => Promise<Answer | 'drop' | undefined> | Answer | 'drop';

export interface Hold {
  /** Resolves when a request is being held. */
  readonly reached: Promise<void>;
  /** A request held `before` whose sender has gone is forgotten, unless `evenIfGone`. */
  release(options?: { evenIfGone?: boolean }): void;
}

/** Each fault meets one request: the next of its step that no earlier fault has met. */
export class Faults {
  readonly #waiting: { step: Step; moment: Moment; fault: Fault }[] = [];

  hold(step: Step, moment: Moment): Hold {
    let reach!: () => void;
    let release!: (evenIfGone: boolean) => void;
    const reached = new Promise<void>((resolve) => (reach = resolve));
    const released = new Promise<boolean>((resolve) => (release = resolve));
    const fault: Fault = async ({ isGone }) => {
      reach();
      return (await released) || !isGone() ? undefined : 'drop';
    };
    this.#waiting.push({ step, moment, fault });
    return { reached, release: (options) => release(options?.evenIfGone ?? false) };
  }

  /** For instance `answer('submit', 'before', {status: 429, headers: {'retry-after': '1'}})`. */
  answer(step: Step, moment: Moment, answer: Answer): void {
    this.#waiting.push({ step, moment, fault: () => answer });
  }

  drop(step: Step, moment: Moment): void {
    this.#waiting.push({ step, moment, fault: () => 'drop' });
  }

  /** Sends the body that `change` makes of the true one. */
  alter<Body>(step: Step, change: (body: Body) => unknown): void {
    const fault: Fault = ({ answer }) => ({
      status: 200,
      body: change(structuredClone(answer!.body) as Body),
    });
    this.#waiting.push({ step, moment: 'after', fault });
  }

  take(step: Step): { moment: Moment; fault: Fault } | undefined {
    const index = this.#waiting.findIndex((each) => each.step === step);
    return index < 0 ? undefined : this.#waiting.splice(index, 1)[0];
  }
}
