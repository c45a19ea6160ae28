/** A one-to-one map of all the target's qubits. Those that the circuit lacks are spares in |0>. */
export class Layout {
  /** By the circuit's qubit. */
  readonly places: Int32Array;
  /** By physical qubit. */
  readonly occupants: Int32Array;

  constructor(places: ArrayLike<number>) {
    this.places = Int32Array.from(places);
    this.occupants = new Int32Array(places.length);
    this.places.forEach((place, qubit) => (this.occupants[place] = qubit));
  }

  copy(): Layout {
    return new Layout(this.places);
  }

  swap(here: number, there: number): void {
    const { places, occupants } = this;
    const mover = occupants[here];
    occupants[here] = occupants[there];
    occupants[there] = mover;
    places[occupants[here]] = here;
    places[mover] = there;
  }
}
