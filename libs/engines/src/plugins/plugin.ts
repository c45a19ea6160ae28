// The package's public types. This file imports nothing, since it is published as it is.

export interface PluginGate {
  /** One of the plugin's `gates`. */
  readonly gate: string;
  /** Controls come first. */
  readonly qubits: readonly number[];
  /** Angles in radians. */
  readonly params: readonly number[];
}

/** Qubits start in |0>, and all are measured after the last gate. */
export interface PluginCircuit {
  readonly numQubits: number;
  readonly operations: readonly PluginGate[];
}

export interface PluginRequest {
  readonly shots: number;
  /** The job's `backendOptions`, checked against the plugin's `options`. */
  readonly options: Readonly<Record<string, unknown>>;
  /** Uniform in [0, 1). With no other source of chance, a job's seed repeats its result. */
  readonly random: () => number;
}

/** What a plugin's module exports by default: one of these, or a list of them. */
export interface BackendPlugin {
  /** Lower-case letters, digits and dashes. Jobs ask for it by this name; `auto` never picks it. */
  readonly name: string;
  readonly description: string;
  /** `simulator` by default. The shots of a `device` count against a project's hardware shots. */
  readonly kind?: 'simulator' | 'device';
  readonly maxQubits: number;
  /** Standard gates. Any other reaches it as its definition, recursively. */
  readonly gates: readonly string[];
  /** The most shots for one call of `sample`. Larger numbers are split. */
  readonly maxShots?: number;
  /** The JSON Schemas of its `backendOptions`, by name. All are optional. */
  readonly options?: Readonly<Record<string, object>>;

  /** What one call will take, for planning shards. It must be quick, and depend on nothing else. */
  cost?(size: { numQubits: number; numOperations: number; shots: number }): {
    seconds: number;
    memoryBytes: number;
  };

  /** One bitstring for each shot, with qubit 0 rightmost. An error fails the job with its message. */
  sample(circuit: PluginCircuit, request: PluginRequest): string[] | Promise<string[]>;
}
