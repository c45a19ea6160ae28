import {
  GATE_ALIASES,
  STANDARD_GATES,
  qubitsOf,
  stretchesOf,
  unrollCall,
  type Circuit,
  type Gate,
  type GateCall,
  type Noise,
  type Operation,
} from '@shotyard/circuit';
import {
  InputError,
  LIMITS,
  didYouMean,
  formatPath,
  quoted,
  type NoiseSource,
  type Path,
} from '@shotyard/contracts';
import { GateRule } from './gate-rule.ts';
import { LayerRule } from './layer-rule.ts';
import { chainFlips, type Flips, type Readout } from './readout.ts';

const MOST_CHANNELS = 4 * LIMITS.operations;
const MOST_NAMES_LISTED = 5;

/** Writes a job's `noise` into its circuits, before any backend rewrites a gate. */
export class NoiseModel {
  readonly #rules: readonly GateRule[];
  readonly #rulesByName = new Map<string, GateRule[]>();
  readonly #layerRules: readonly LayerRule[];
  readonly #readoutRules: NoiseSource['readout'];
  readonly #readoutQubits: readonly (ReadonlySet<number> | undefined)[];
  readonly #flips = new Map<number, Flips | undefined>();
  readonly #noisy = new WeakMap<Circuit, Circuit>();
  readonly #matched = new Set<object>();
  readonly #namesSeen = new Set<string>();
  readonly #reversed = new Map<GateRule, string>();
  /** Gates made by `ctrl`, `negctrl` or a fractional `pow`, which no rule names. */
  readonly #hidden = new Set<string>();
  #channels = 0;
  #mostLayers = 0;

  constructor({ gates, layers = [], readout }: NoiseSource, path: Path = ['noise']) {
    this.#rules = gates.map((rule, i) => new GateRule(rule, [...path, 'gates', i]));
    this.#layerRules = layers.map((rule, i) => new LayerRule(rule, [...path, 'layers', i]));
    for (const rule of this.#rules) {
      for (const name of rule.names) {
        this.#rulesByName
          .set(name, this.#rulesByName.get(name) ?? [])
          .get(name)!
          .push(rule);
      }
    }
    this.#readoutRules = readout;
    this.#readoutQubits = readout.map(({ qubits }) => qubits && new Set(qubits));
  }

  /** For the measurements that a program adds. */
  readonly readout: Readout = (qubit) => {
    if (!this.#flips.has(qubit)) {
      const rules = this.#readoutRules.filter((_, i) => this.#readoutQubits[i]?.has(qubit) ?? true);
      for (const rule of rules) this.#matched.add(rule);
      this.#flips.set(qubit, chainFlips(rules));
    }
    return this.#flips.get(qubit);
  };

  apply(circuit: Circuit): Circuit {
    const rules = this.#rules.length + this.#layerRules.length + this.#readoutRules.length;
    if (rules === 0) return circuit;
    if (!this.#noisy.has(circuit)) {
      this.#noisy.set(circuit, { ...circuit, operations: this.#inLayers(circuit) });
    }
    return this.#noisy.get(circuit)!;
  }

  /** Once all of a job is read: noise that was asked for, and acts nowhere. */
  *warnings(): Generator<string> {
    for (const rule of this.#rules) {
      const place = formatPath(rule.path);
      if (!this.#matched.has(rule)) {
        const where = rule.qubits ? ' on those qubits' : '';
        const unseen = [...rule.names].find((name) => !this.#namesSeen.has(name));
        const hint = unseen === undefined ? '' : didYouMean(unseen, this.#namesSeen);
        yield `${place} matches no gate${where}, so it adds no noise.${hint}`;
        continue;
      }
      const typo = [...rule.names].find((name) => !this.#namesSeen.has(name) && !isKnown(name));
      if (typo !== undefined) yield `${place}: no gate is named ${quoted(typo)}.`;
      const reversed = this.#reversed.get(rule);
      if (reversed) yield `${place} does not match ${reversed}, whose qubits are in another order.`;
    }
    if (this.#hidden.size > 0) {
      const names = [...this.#hidden].slice(0, MOST_NAMES_LISTED).map((name) => quoted(name));
      yield `Gates under "ctrl", "negctrl" or a fractional "pow" have no noise unless a rule names them: ${names.join(', ')}.`;
    }
    for (const rule of this.#layerRules) {
      const place = formatPath(rule.path);
      const missing = [...(rule.layers ?? [0])].find((layer) => layer >= this.#mostLayers);
      if (missing === undefined) continue;
      const count = `No circuit has more layers than ${this.#mostLayers}, counted from 0.`;
      yield this.#matched.has(rule)
        ? `${place}: there is no layer ${missing}. ${count}`
        : `${place} matches no layer, so it adds no noise. ${count}`;
    }
    for (const [i, rule] of this.#readoutRules.entries()) {
      if (!this.#matched.has(rule)) yield `noise.readout[${i}] matches no measurement.`;
    }
  }

  #inLayers(circuit: Circuit): Operation[] {
    if (this.#layerRules.length === 0) return this.#block(circuit.operations);
    return stretchesOf(circuit).flatMap(({ layer, body, ending }) => {
      const result = this.#block(body);
      if (layer === undefined) return result.concat(this.#block(ending));
      this.#mostLayers = Math.max(this.#mostLayers, layer + 1);
      for (const rule of this.#layerRules) {
        if (rule.layers?.has(layer) === false) continue;
        this.#addNoise(result, rule, rule.noiseFor(circuit.numQubits));
      }
      return result.concat(this.#block(ending));
    });
  }

  #isNamed({ name }: Gate): boolean {
    return this.#rulesByName.has(name) || isKnown(name);
  }

  /**
   * The circuit's own gates, their inverses and all whole powers are opened, unless a rule names
   * them or they stand for standard ones.
   */
  readonly #isWhole = (gate: Gate): boolean => {
    if (this.#isNamed(gate)) return true;
    return gate.inverseOf ? this.#isWhole(gate.inverseOf) : !gate.isCustom && !gate.isWholePower;
  };

  /** An inverse with no name of its own has the noise of its gate. Other modifiers hide a gate. */
  #appendCall(result: Operation[], call: GateCall): void {
    const gate = this.#isNamed(call.gate) ? call.gate : (call.gate.inverseOf ?? call.gate);
    const isHidden = (gate.control ?? gate.power) && !this.#isNamed(gate);
    if (isHidden && this.#rules.length > 0) this.#hidden.add(call.gate.name);
    this.#append(result, call, gate.name);
  }

  #block(operations: readonly Operation[]): Operation[] {
    const result: Operation[] = [];
    for (const operation of operations) {
      if (operation.kind === 'gate') {
        const calls = this.#rules.length > 0 ? unrollCall(operation, this.#isWhole) : [operation];
        for (const call of calls) this.#appendCall(result, call);
      } else if (operation.kind === 'reset' || operation.kind === 'delay') {
        this.#append(result, operation, operation.kind);
      } else {
        result.push(this.#within(operation));
      }
    }
    return result;
  }

  #within(operation: Operation): Operation {
    switch (operation.kind) {
      case 'measure':
        return { ...operation, flips: this.readout(operation.qubit) };
      case 'while':
        return { ...operation, body: this.#block(operation.body) };
      case 'if': {
        const [then, otherwise] = [this.#block(operation.then), this.#block(operation.otherwise)];
        return { ...operation, then, otherwise };
      }
      default:
        return operation;
    }
  }

  #append(result: Operation[], operation: Operation, written: string): void {
    const name = GATE_ALIASES.get(written) ?? written;
    const qubits = qubitsOf(operation);
    result.push(operation);
    this.#namesSeen.add(name);
    const named = this.#rulesByName.get(name);
    if (!named || qubits.length === 0) return;
    // Qubits that wait together do not interact.
    for (const on of operation.kind === 'delay' ? qubits.map((qubit) => [qubit]) : [qubits]) {
      const matching = named.filter((rule) => rule.matches(on));
      const nearMiss = matching.length === 0 && named.find((rule) => rule.covers(on));
      if (nearMiss) this.#reversed.set(nearMiss, `${quoted(name)} on [${on.join(', ')}]`);
      for (const rule of matching) this.#addNoise(result, rule, rule.noiseAfter(name, on));
    }
  }

  #addNoise(result: Operation[], rule: GateRule | LayerRule, channels: readonly Noise[]): void {
    this.#matched.add(rule);
    for (const noise of channels) {
      if (++this.#channels > MOST_CHANNELS) {
        throw InputError.at(rule.path, `Noise may add ${MOST_CHANNELS} channels to a job in all.`);
      }
      if (noise.channel.paulis?.length !== 0) result.push(noise);
    }
  }
}

function isKnown(name: string): boolean {
  return STANDARD_GATES.has(name) || GATE_ALIASES.has(name) || ['reset', 'delay'].includes(name);
}
