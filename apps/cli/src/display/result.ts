import { formatBytes, type Job } from '@shotyard/contracts';
import { resultTable } from '@shotyard/programs';
import { formatTable } from './text.ts';

interface CountedPub {
  readonly registers: readonly { name: string }[];
  readonly counts: readonly Record<string, number>[];
}

const LARGEST_SHOWN = 2 ** 27;
const MOST_ROWS = 100;
const MOST_HISTOGRAMS = 12;
const MOST_BARS = 16;
const BAR_WIDTH = 40;

function histogram(
  title: string,
  { registers }: CountedPub,
  counts: Record<string, number>,
): string {
  const outcomes = Object.entries(counts).sort(([, a], [, b]) => b - a);
  const shots = outcomes.reduce((sum, [, count]) => sum + count, 0);
  const bar = (count: number): string =>
    '█'.repeat(Math.round((BAR_WIDTH * count) / outcomes[0][1]));
  const rows = outcomes
    .slice(0, MOST_BARS)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([bits, count]) => [bits, count, (count / shots).toFixed(4), bar(count)]);
  const names = registers.map(({ name }) => name).reverse();
  const rest = outcomes.length - rows.length;
  return (
    `${title}: ${shots} shots\n` +
    formatTable([names.join(' '), 'count', 'share', ''], rows) +
    (rest > 0 ? `... and ${rest} other outcomes, none more frequent\n` : '')
  );
}

function histograms(pubs: readonly CountedPub[]): { text: string; whole: boolean } {
  const all = pubs.flatMap((pub, p) =>
    pub.counts.map((counts, i) => ({
      title: pub.counts.length > 1 ? `PUB ${p}, element ${i}` : `PUB ${p}`,
      pub,
      counts,
    })),
  );
  const shown = all.slice(0, MOST_HISTOGRAMS);
  return {
    text: shown.map(({ title, pub, counts }) => histogram(title, pub, counts)).join('\n'),
    whole: shown.length === all.length,
  };
}

function summarise(program: string, result: unknown): { text: string; whole: boolean } {
  if (program === 'sampler') return histograms((result as { pubs: CountedPub[] }).pubs);
  const table = resultTable(program, result);
  if (!table) return { text: `${JSON.stringify(result, null, 2)}\n`, whole: true };
  const rows = [];
  for (const row of table.rows) if (rows.push(row) > MOST_ROWS) break;
  return {
    text: rows.length > 0 ? formatTable(table.columns, rows.slice(0, MOST_ROWS)) : '',
    whole: rows.length <= MOST_ROWS,
  };
}

/** A result for a person to read: histograms of counts, or else a table, cut short if long. */
export function formatResult({ id, program }: Job, json: Uint8Array): string {
  const all = `\`shotyard result ${id} --format json\` gives all of it.\n`;
  if (json.length > LARGEST_SHOWN) return `The result has ${formatBytes(json.length)}. ${all}`;
  const result = JSON.parse(new TextDecoder().decode(json)) as { dataset?: string };
  const { text, whole } = summarise(program, result);
  const parts = [
    result.dataset && `Dataset ${result.dataset}\n`,
    text,
    !whole && `There is more. ${all}`,
  ];
  return parts.filter(Boolean).join('\n');
}
