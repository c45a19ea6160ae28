import type { Apply, GateDefinition } from '../syntax/tree.ts';

/** How Qiskit's exporter names the first qubit in a definition. */
const EXPORTED_QUBIT = '_gate_q_0';

/**
 * Qiskit defines a gate with its parameters sorted by name, but calls it with them in the gate's own
 * order. Where the two differ, as in `QAOAAnsatz`, the text is valid and means another circuit.
 */
export class ExportedGates {
  /** The first gate that was called in this way. */
  shuffled: string | undefined;
  readonly #params = new Map<string, readonly string[]>();

  noteDefinition({ name, params, qubits }: GateDefinition): void {
    if (params.length < 2 || qubits[0]?.name !== EXPORTED_QUBIT) return;
    this.#params.set(
      name.name,
      params.map((param) => param.name),
    );
  }

  /** The call has as many arguments as the gate has parameters. */
  noteCall({ name, args }: Apply): void {
    const params = this.#params.get(name);
    if (!params) return;
    const given = args.map((arg) => (arg.kind === 'name' ? arg.name : undefined));
    if (params.every((param, i) => param === given[i])) return;
    const names = new Set(given);
    if (params.every((param) => names.has(param))) this.shuffled ??= name;
  }
}
