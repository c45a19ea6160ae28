// Public types of the package. This file imports nothing, since it is published as it is.

/** One use of a gate in a circuit. Its qubits are numbered from 0, controls first. */
export interface SynthesisRequest {
  /** One of the plugin's `gates`. */
  readonly gate: string;
  /** Controls included. */
  readonly numQubits: number;
  /** For each control, the value on which the gate acts. */
  readonly controls: readonly (0 | 1)[];
  /** Angles in radians. */
  readonly params: readonly number[];
  /** For `unitary`, its rows of `[re, im]`, without the controls. Its first qubit is the low bit. */
  readonly matrix?: readonly (readonly (readonly [number, number])[])[];
  /** The target's gates. An answer need not keep to them. */
  readonly basisGates: readonly string[];
}

export interface SynthesizedGate {
  /** A standard gate. */
  readonly gate: string;
  readonly qubits: readonly number[];
  readonly params?: readonly number[];
}

/** What a module in `SHOTYARD_SYNTHESIS` exports by default: one of these, or a list of them. */
export interface SynthesisPlugin {
  /** Lower-case letters, digits and dashes. Jobs ask for it by this name. */
  readonly name: string;
  /** `unitary`, standard gates, or gates that circuits define: each with or without controls. */
  readonly gates: readonly string[];
  /** The widths that it takes, controls included. By default, any. */
  readonly minQubits?: number;
  readonly maxQubits?: number;

  /**
   * Gates that equal the requested one up to a global phase, or `undefined` to decline. It must
   * give the same answer to the same request. An error fails the job with its message.
   */
  synthesize(request: SynthesisRequest): readonly SynthesizedGate[] | undefined;
}
