import type { Point } from '../plots/curves.tsx';
import { dependsOn } from '../plots/depends-on.ts';

/** A line of a campaign's table. */
export type Row = Record<string, unknown>;

/** The columns by which programs tell the rows of one job apart. */
const ROW_NAMES = [
  'pub',
  'index',
  'quantity',
  'observable',
  'bitstring',
  'width',
  'state',
  'question',
  'entry',
  'parameter',
  'layer',
  'moment',
  'letters',
  'qubits',
  'set',
  'row',
];

/** The columns that are most often wanted come first, each with that of its standard error. */
const ERROR_COLUMNS = new Map([
  ['ev', 'std'],
  ['value', 'stderr'],
  ['heavyProbability', 'stderr'],
  ['accuracy', 'stderr'],
  ['gradient', 'gradientStd'],
  ['energy', ''],
  ['share', 'shareStderr'],
]);

export const cellText = (cell: unknown): string =>
  typeof cell === 'string' ? cell : (JSON.stringify(cell) ?? 'as in the template');

function countDistinct(rows: readonly Row[], column: string): number {
  return new Set(rows.map((row) => cellText(row[column]))).size;
}

/** The columns that can be an x axis, that with the most values first, and those that can be a y axis. */
export function columnsOf(
  rows: readonly Row[],
  axes: readonly string[],
): { places: string[]; values: string[] } {
  const numeric = new Set<string>();
  for (const row of rows) {
    for (const [name, cell] of Object.entries(row)) if (typeof cell === 'number') numeric.add(name);
  }
  const varying = (names: readonly string[]): string[] =>
    names
      .map((name) => ({ name, count: countDistinct(rows, name) }))
      .filter(({ count }) => count > 1)
      .sort((a, b) => b.count - a.count)
      .map(({ name }) => name);
  const all = [...varying(axes), ...varying(ROW_NAMES)];
  const isDigest = (name: string): boolean =>
    rows.some((row) => /^sha256:/.test(cellText(row[name])));
  const determines = (label: string, name: string): boolean =>
    dependsOn(
      rows,
      (row) => cellText(row[label]),
      (row) => cellText(row[name]),
    );
  // A digest says nothing to a reader, and gives way to any label that says as much.
  const places = all.filter(
    (name) => !isDigest(name) || !all.some((label) => !isDigest(label) && determines(label, name)),
  );
  const values = [...new Set([...ERROR_COLUMNS.keys(), ...numeric])].filter(
    (name) => numeric.has(name) && !['seed', ...axes, ...ROW_NAMES].includes(name),
  );
  return { places: places.length > 0 ? places : ['job'], values };
}

/** The last step of each path, unless two would then have one name. */
export function shortNames(columns: readonly string[]): Map<string, string> {
  const short = columns.map((column) => /[^.]*$/.exec(column)![0]);
  const isClear = (name: string): boolean =>
    /^\w/.test(name) && short.indexOf(name) === short.lastIndexOf(name);
  return new Map(columns.map((column, i) => [column, isClear(short[i]) ? short[i] : column]));
}

/** A curve for each combination of the other places. Nothing is averaged. */
export function pointsOf(
  rows: readonly Row[],
  places: readonly string[],
  x: string,
  y: string,
): Point[] {
  const names = shortNames(places);
  const others = places.filter(
    (place) =>
      !dependsOn(
        rows,
        (row) => cellText(row[x]),
        (row) => cellText(row[place]),
      ),
  );
  const isNumeric = rows.every((row) => typeof row[x] === 'number');
  return rows.flatMap((row) => {
    const value = row[y];
    if (typeof value !== 'number') return [];
    return {
      series: others.map((place) => `${names.get(place)} = ${cellText(row[place])}`).join(', '),
      x: isNumeric ? (row[x] as number) : cellText(row[x]),
      y: value,
      error: row[ERROR_COLUMNS.get(y) ?? ''] as number | undefined,
    };
  });
}
