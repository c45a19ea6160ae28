import { asSpreadsheetText } from '@shotyard/contracts/portable';
import { csvFormatRows } from 'd3-dsv';

export function saveFile(name: string, content: Uint8Array | string): void {
  const blob = new Blob([content as BlobPart], { type: 'application/octet-stream' });
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function toCell(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (value === undefined || value === null) return '';
  return asSpreadsheetText(typeof value === 'string' ? value : JSON.stringify(value));
}

export function toCsv(rows: readonly object[]): string {
  const columns = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) columns.add(name);
  const cells = rows.map((row) =>
    [...columns].map((name) => (row as Record<string, unknown>)[name]),
  );
  return `${csvFormatRows([[...columns], ...cells].map((line) => line.map(toCell)))}\n`;
}

/** The whole lines of a stream, a batch at a time. */
export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of chunks) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop()!;
    yield lines;
  }
  if (rest) yield [rest];
}

/** No more of the stream is read than is needed. */
export async function firstLines(
  chunks: AsyncIterable<Uint8Array>,
  most: number,
): Promise<{ lines: string[]; isWhole: boolean }> {
  const lines: string[] = [];
  for await (const batch of linesOf(chunks)) {
    for (const line of batch) {
      if (lines.length === most) return { lines, isWhole: false };
      lines.push(line);
    }
  }
  return { lines, isWhole: true };
}

/** Nothing if it is longer than a tab should hold. */
export async function readJson<Value>(
  chunks: AsyncIterable<Uint8Array>,
  mostBytes: number,
): Promise<Value | undefined> {
  const parts: BlobPart[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    if ((bytes += chunk.length) > mostBytes) return undefined;
    parts.push(chunk as BlobPart);
  }
  return JSON.parse(await new Blob(parts).text()) as Value;
}
