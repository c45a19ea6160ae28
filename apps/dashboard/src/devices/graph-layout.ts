type Place = [x: number, y: number];

/** About a third of a second of work. */
const MOST_STEPS = 30_000_000;

/** In couplings. Qubits with no path between them count as one further apart than any that have. */
function distancesOf(count: number, edges: readonly (readonly number[])[]): number[][] {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const [a, b] of edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  let longest = 0;
  const rows = neighbours.map((_, start) => {
    const row = new Array<number>(count).fill(-1);
    row[start] = 0;
    const queue = [start];
    for (const here of queue) {
      for (const next of neighbours[here]) {
        if (row[next] >= 0) continue;
        longest = Math.max(longest, (row[next] = row[here] + 1));
        queue.push(next);
      }
    }
    return row;
  });
  return rows.map((row) => row.map((distance) => (distance < 0 ? longest + 1 : distance)));
}

/** Classical scaling: the two leading eigenvectors of the centred matrix -d^2 / 2, by power iteration. */
function firstGuess(distances: number[][], rounds: number): Place[] {
  const dot = (a: number[], b: number[]): number =>
    a.reduce((sum, each, i) => sum + each * b[i], 0);
  const squares = distances.map((row) => row.map((distance) => -(distance ** 2) / 2));
  const known = [distances.map(() => distances.length ** -0.5)];
  const axes = [1, 2].map((axis) => {
    let vector = distances.map((_, i) => Math.sin(axis * (i + 1) ** 1.5));
    let size = 0;
    for (let round = 0; round <= rounds; round++) {
      for (const other of known) {
        const overlap = dot(vector, other);
        vector = vector.map((each, i) => each - overlap * other[i]);
      }
      size = Math.sqrt(dot(vector, vector));
      const unit = vector.map((each) => (size > 1e-6 ? each / size : 0));
      vector = round < rounds ? squares.map((row) => dot(row, unit)) : unit;
    }
    known.push(vector);
    return vector.map((each) => each * Math.sqrt(size));
  });
  // No two may start at one place.
  return distances.map((_, i) => [
    axes[0][i] + 1e-3 * Math.cos(i),
    axes[1][i] + 1e-3 * Math.sin(i),
  ]);
}

/** Places whose distances are close to those along the couplings, by stress majorization. */
export function placeQubits(count: number, edges: readonly (readonly number[])[]): Place[] {
  if (count === 1) return [[0, 0]];
  const distances = distancesOf(count, edges);
  const rounds = Math.min(200, Math.ceil(MOST_STEPS / 3 / count ** 2));
  const places = firstGuess(distances, rounds);
  for (let round = 0; round < rounds; round++) {
    for (const [i, [x, y]] of places.entries()) {
      let [sumX, sumY, weights] = [0, 0, 0];
      for (let j = 0; j < count; j++) {
        if (j === i) continue;
        const [dx, dy] = [x - places[j][0], y - places[j][1]];
        const weight = distances[i][j] ** -2;
        const stretch = distances[i][j] / (Math.sqrt(dx * dx + dy * dy) || 1);
        sumX += weight * (places[j][0] + stretch * dx);
        sumY += weight * (places[j][1] + stretch * dy);
        weights += weight;
      }
      places[i] = [sumX / weights, sumY / weights];
    }
  }
  const mirror = places[0][0] > 0 ? -1 : 1;
  return places.map(([x, y]) => [mirror * x, y]);
}
