import type { Job } from '@shotyard/client';
import { csvParseRows } from 'd3-dsv';
import type { VNode } from 'preact';
import { Action } from '../parts/controls.tsx';
import { firstLines, saveFile } from '../parts/files.ts';
import { Card, Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { shortened } from '../parts/text.tsx';
import { useLoad } from '../shell/use-load.ts';

const MOST_ROWS = 100;

/** The start of the program's own table, with every digit, and the whole result as files. */
export function ValueTable({ job: { id } }: { job: Job }): VNode {
  const table = useLoad(id, async ({ client, signal }) => {
    const chunks = client.stream('getJobResult', { id, format: 'csv' }, { signal });
    const { lines, isWhole } = await firstLines(chunks, 1 + MOST_ROWS);
    const [header, ...rows] = csvParseRows(lines.join('\n'));
    return { header, rows, isWhole };
  });
  const downloads = (['json', 'csv', 'npz'] as const).map((format) => (
    <Action
      run={async (client) =>
        saveFile(`${id}.${format}`, await client.download('getJobResult', { id, format }))
      }
    >
      Download {format}
    </Action>
  ));
  return (
    <Card title="Values" tools={downloads}>
      <Loaded load={table}>
        {({ header, rows, isWhole }) => {
          if (rows.length === 0) return <Empty title="The job asked for no values" />;
          const columns = header.map(
            (name, i) => [name, (row: string[]) => shortened(row[i] ?? '', 200)] as const,
          );
          return (
            <>
              <Table label="Values" rows={rows} columns={Object.fromEntries(columns)} />
              {!isWhole && <p class="muted">These are the first {rows.length} rows.</p>}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
