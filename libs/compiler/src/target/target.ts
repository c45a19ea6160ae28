import { STANDARD_GATES } from '@shotyard/circuit';
import type { TargetSource } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import type { Entangler } from '../synthesis/index.ts';
import { CouplingGraph, type Coupling } from './coupling-graph.ts';
import { GateFigures } from './gate-figures.ts';

/** Each is a cz between one-qubit gates. */
const FIXED_ENTANGLERS = ['cz', 'cx', 'ecr'] as const;
/** Used only where there is no fixed one: vendors limit the angles of those they offer besides. */
const TUNABLE_ENTANGLERS = ['rxx', 'rzz'] as const;

/** One way to entangle a pair. */
export interface NativeLink {
  readonly gate: Entangler;
  readonly qubits: readonly [number, number];
  readonly error: number | undefined;
}

/** What each use of a qubit costs, in the units of `Coupling.cost`. */
export interface QubitCosts {
  readonly gate: number;
  readonly readout: number;
}

/** Adds up over gates where their fidelities multiply. */
const loss = (error: number): number => -Math.log1p(-Math.min(error, 0.999999));

/** The unit of cost where no pair has an error above 0. */
const USUAL_PAIR_ERROR = 0.01;

function median(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  return known[(known.length - 1) >> 1];
}

interface Quality {
  readonly graph: CouplingGraph;
  readonly qubits: readonly QubitCosts[];
}

/** What a circuit is compiled for. `readTarget` makes one. */
export class Target {
  readonly numQubits: number;
  readonly basisGates: readonly string[];
  readonly entanglers: readonly Entangler[];
  /** The entangler takes an angle. */
  readonly isTunable: boolean;
  /** All pairs are coupled and nothing tells them apart, so any layout is as good as another. */
  readonly isUniform: boolean;
  readonly hasErrors: boolean;
  readonly figures: GateFigures;
  readonly #oneQubitGates: readonly string[];
  readonly #successors: readonly ReadonlySet<number>[] | undefined;
  #quality: Quality | undefined;

  constructor(numQubits: number, { basisGates, couplingMap, calibration = {} }: TargetSource) {
    this.numQubits = numQubits;
    this.basisGates = basisGates;
    const fixed = FIXED_ENTANGLERS.filter((name) => basisGates.includes(name));
    const tunable = TUNABLE_ENTANGLERS.filter((name) => basisGates.includes(name));
    this.entanglers = fixed.length > 0 ? fixed : tunable;
    this.isTunable = fixed.length === 0 && tunable.length > 0;
    this.figures = new GateFigures(numQubits, calibration);
    this.hasErrors =
      (calibration.gates ?? []).some(({ error }) => error !== undefined) ||
      (calibration.qubits ?? []).some(({ flip0, flip1 }) => (flip0 ?? flip1) !== undefined);
    this.isUniform = !couplingMap && !this.hasErrors;
    this.#oneQubitGates = basisGates.filter((name) => STANDARD_GATES.get(name)?.numQubits === 1);
    const successors = couplingMap && Array.from({ length: numQubits }, () => new Set<number>());
    for (const [from, to] of couplingMap ?? []) successors![from].add(to);
    this.#successors = successors;
  }

  couples(from: number, to: number): boolean {
    return this.#successors?.[from].has(to) ?? true;
  }

  isBroken(gate: string, qubits: readonly number[]): boolean {
    return this.figures.of(gate, qubits)?.error === 1;
  }

  /** A qubit with a broken gate or readout is avoided altogether. */
  works(qubit: number): boolean {
    if (!this.hasErrors) return true;
    return [...this.#oneQubitGates, 'measure'].every((gate) => !this.isBroken(gate, [qubit]));
  }

  /** The working entanglers on a pair, in either direction. */
  linksBetween(a: number, b: number): NativeLink[] {
    const directions = [[a, b] as const, [b, a] as const].filter((pair) => this.couples(...pair));
    return this.entanglers
      .flatMap((gate) =>
        directions.map((qubits) => ({ gate, qubits, error: this.figures.of(gate, qubits)?.error })),
      )
      .filter(({ error }) => error !== 1);
  }

  get graph(): CouplingGraph {
    return (this.#quality ??= this.#assess()).graph;
  }

  get qubitCosts(): readonly QubitCosts[] {
    return (this.#quality ??= this.#assess()).qubits;
  }

  #workingPairs(): { a: number; b: number; error: number | undefined }[] {
    const working = upTo(this.numQubits).filter((qubit) => this.works(qubit));
    const isWorking = new Set(working);
    return working.flatMap((a) =>
      [...(this.#successors?.[a] ?? working)].flatMap((b) => {
        const isFirstMention = a < b || (a > b && !this.couples(b, a));
        const links = isFirstMention && isWorking.has(b) ? this.linksBetween(a, b) : [];
        const errors = links.flatMap(({ error }) => error ?? []);
        const error = errors.length > 0 ? Math.min(...errors) : undefined;
        return links.length > 0 ? [{ a, b, error }] : [];
      }),
    );
  }

  /** What the calibration leaves out is taken to be typical of what it has. */
  #assess(): Quality {
    const pairs = this.#workingPairs();
    const typical = median(pairs.map(({ error }) => error));
    const unit = loss(typical || USUAL_PAIR_ERROR);
    const couplings = Array.from({ length: this.numQubits }, (): Coupling[] => []);
    for (const { a, b, error = typical } of pairs) {
      // A pair that claims no error at all still takes time.
      const cost = error === undefined ? 1 : Math.max(loss(error) / unit, 0.01);
      couplings[a].push({ qubit: b, cost });
      couplings[b].push({ qubit: a, cost });
    }

    const costsOf = (gates: readonly string[]): number[] => {
      const errors = couplings.map((_, qubit) => {
        const known = gates.flatMap((gate) => this.figures.of(gate, [qubit])?.error ?? []);
        return known.length > 0 ? Math.max(...known) : undefined;
      });
      const usual = median(errors) ?? 0;
      return errors.map((error = usual) => loss(error) / unit);
    };
    const readouts = costsOf(['measure']);
    const qubits = costsOf(this.#oneQubitGates).map((gate, i) => ({ gate, readout: readouts[i] }));
    return { graph: new CouplingGraph(couplings), qubits };
  }
}
