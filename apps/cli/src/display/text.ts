/** Users' text must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (sign) => {
    return `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** Resolves once the data has been written, so that exiting cannot cut it short. */
export function print(data: string | Uint8Array): Promise<void> {
  return new Promise((resolve) => process.stdout.write(data, () => resolve()));
}

export const printJson = (value: unknown): Promise<void> =>
  print(`${JSON.stringify(value, null, 2)}\n`);

/** Says something beside the output. */
export function tell(message: string): void {
  console.error(message.split('\n').map(printable).join('\n'));
}

/** An ISO time without its fraction of a second. */
export const shortTime = (time: string): string => time.replace(/\.\d+/, '');

type Cell = string | number;

/** Columns of numbers are aligned to the right, and shown to ten significant digits. */
export function formatTable(
  columns: readonly string[],
  rows: readonly (readonly Cell[])[],
): string {
  const show = (cell: Cell): string => {
    if (typeof cell === 'string') return printable(cell);
    return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(10)));
  };
  const lines = [columns, ...rows].map((row) => row.map(show));
  const widths = columns.map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  const isNumeric = columns.map((_, i) => rows.some((row) => typeof row[i] === 'number'));
  const pad = (cell: string, i: number): string =>
    isNumeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return lines.map((line) => `${line.map(pad).join('  ').trimEnd()}\n`).join('');
}
