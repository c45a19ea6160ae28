import { quoted } from '@shotyard/contracts';
import { adjoint, multiply, transpose, unitarityError, zeros, type Matrix } from '@shotyard/linalg';
import { bitAt, bitsOf, maskOf } from './bit-masks.ts';
import { CLIFFORD_GATES } from './clifford-gates.ts';
import { MATRIX_TOLERANCE, type LinearOperator } from './linear-operator.ts';
import { pauliOfMatrix } from './pauli-of-matrix.ts';
import { Pauli } from './pauli.ts';
import { allQubits, applyOnQubits, placement, qubitsOfSquare, rowQubits } from './subsystems.ts';
import { mapTableau, stabilizedVector, type Tableau, type TableauRow } from './tableau.ts';

function isSymplectic(tableau: Tableau): boolean {
  const paulis = tableau.flatMap(({ destabilizer, stabilizer }) => [destabilizer, stabilizer]);
  if (paulis.some(({ numQubits, phase }) => numQubits !== tableau.length || phase % 2 === 1)) {
    return false;
  }
  return paulis.every((pauli, i) =>
    paulis.slice(0, i).every((earlier, j) => pauli.commutes(earlier) === (i >> 1 !== j >> 1)),
  );
}

/** A unitary that maps Paulis to Paulis. It has no global phase. */
export class Clifford implements LinearOperator {
  readonly numQubits: number;
  readonly tableau: Tableau;

  private constructor(tableau: Tableau) {
    this.numQubits = tableau.length;
    this.tableau = tableau;
  }

  static identity(numQubits: number): Clifford {
    const rowOf = (qubit: number): TableauRow => ({
      destabilizer: new Pauli(numQubits, bitAt(qubit), 0n),
      stabilizer: new Pauli(numQubits, 0n, bitAt(qubit)),
    });
    return new Clifford(allQubits(numQubits).map(rowOf));
  }

  static fromTableau(tableau: Tableau): Clifford {
    if (isSymplectic(tableau)) return new Clifford(mapTableau(tableau, (pauli) => pauli));
    throw new RangeError(
      'A tableau has a row of two Hermitian Paulis for each qubit, and only those two anticommute.',
    );
  }

  /** A standard gate that has no angle. */
  static fromGate(name: string): Clifford {
    const images = CLIFFORD_GATES.get(name);
    if (!images) {
      const known = [...CLIFFORD_GATES.keys()].join(', ');
      throw new RangeError(`${quoted(name)} is not one of the Clifford gates ${known}.`);
    }
    const paulis = images.map((labels) => labels.map((label) => Pauli.fromLabel(label)));
    return new Clifford(paulis.map(([destabilizer, stabilizer]) => ({ destabilizer, stabilizer })));
  }

  /** The gates act in their order. */
  static fromGates(
    numQubits: number,
    calls: readonly { readonly gate: string; readonly qubits: readonly number[] }[],
  ): Clifford {
    return calls.reduce(
      (clifford, { gate, qubits }) => clifford.compose(Clifford.fromGate(gate), qubits),
      Clifford.identity(numQubits),
    );
  }

  /** Undefined if the matrix is no Clifford unitary. */
  static fromMatrix(matrix: Matrix, tolerance = MATRIX_TOLERANCE): Clifford | undefined {
    const generators = Clifford.identity(qubitsOfSquare(matrix)).tableau;
    if (!(unitarityError(matrix) <= tolerance)) return undefined;
    const inverse = adjoint(matrix);
    const imageOf = (pauli: Pauli): Pauli | undefined =>
      pauliOfMatrix(multiply(matrix, pauli.applyTo(inverse)), tolerance);
    const tableau = [];
    for (const row of generators) {
      const [destabilizer, stabilizer] = [row.destabilizer, row.stabilizer].map(imageOf);
      if (!destabilizer || !stabilizer) return undefined;
      tableau.push({ destabilizer, stabilizer });
    }
    return new Clifford(tableau);
  }

  /** C P C^dagger, with C on some of P's qubits. Qiskit calls this the Schroedinger frame. */
  evolve(pauli: Pauli, qubits?: readonly number[]): Pauli {
    const places = placement(pauli, this, qubits);
    const others = ~maskOf(places);
    const rest = new Pauli(pauli.numQubits, pauli.x & others, pauli.z & others, pauli.phase);
    if (rest.equals(pauli)) return pauli;
    const { x, z, productPhase } = qubits ? pauli.restrict(places) : pauli.withPhase(0);
    const image = [
      ...bitsOf(x).map((qubit) => this.tableau[qubit].destabilizer),
      ...bitsOf(z).map((qubit) => this.tableau[qubit].stabilizer),
    ].reduce((product, next) => product.dot(next), new Pauli(this.numQubits, 0n, 0n, productPhase));
    return rest.compose(image, qubits);
  }

  /** This first and then `other`, on some of the qubits. */
  compose(other: Clifford, qubits?: readonly number[]): Clifford {
    return new Clifford(mapTableau(this.tableau, (pauli) => other.evolve(pauli, qubits)));
  }

  /** `other` takes the lower qubits. */
  tensor(other: Clifford): Clifford {
    return new Clifford([
      ...mapTableau(other.tableau, (low) => new Pauli(this.numQubits).tensor(low)),
      ...mapTableau(this.tableau, (high) => high.tensor(new Pauli(other.numQubits))),
    ]);
  }

  /** C^dagger P C has X on qubit q if it anticommutes with Z_q, so if P does with C Z_q C^dagger. */
  adjoint(): Clifford {
    const qubits = allQubits(this.numQubits);
    const preimage = (pauli: Pauli): Pauli => {
      const clashes = (part: keyof TableauRow): bigint =>
        maskOf(qubits.filter((qubit) => !this.tableau[qubit][part].commutes(pauli)));
      const letters = new Pauli(this.numQubits, clashes('stabilizer'), clashes('destabilizer'));
      return letters.withPhase(this.evolve(letters).phase);
    };
    return new Clifford(mapTableau(Clifford.identity(this.numQubits).tableau, preimage));
  }

  equals({ tableau }: Clifford): boolean {
    const matches = ({ destabilizer, stabilizer }: TableauRow, i: number): boolean =>
      destabilizer.equals(tableau[i].destabilizer) && stabilizer.equals(tableau[i].stabilizer);
    return tableau.length === this.numQubits && this.tableau.every(matches);
  }

  /** With the global phase that makes the first nonzero entry of the first column positive. */
  toMatrix(): Matrix {
    const columns = zeros(2 ** this.numQubits);
    const length = 2 * columns.cols;
    columns.data.set(stabilizedVector(this.tableau).data);
    // C X_q |c> = destabilizer_q C |c>, so each qubit doubles the columns that are known.
    this.tableau.forEach(({ destabilizer }, qubit) => {
      const count = 2 ** qubit;
      const known = { ...columns, rows: count, data: columns.data.subarray(0, count * length) };
      columns.data.set(transpose(destabilizer.applyTo(transpose(known))).data, count * length);
    });
    return transpose(columns);
  }

  applyTo(target: Matrix, qubits?: readonly number[]): Matrix {
    return applyOnQubits(this.toMatrix(), placement(rowQubits(target), this, qubits), target);
  }
}
