import type { VNode } from 'preact';
import { stringify } from 'yaml';
import { readJson } from '../parts/files.ts';
import { Loaded } from '../parts/states.tsx';
import { useLoad, type Loading } from '../shell/use-load.ts';
import { JobForm } from './job-form.tsx';

const MOST_COPIED_BYTES = 2 ** 20;

async function copyOf(id: string, { client, signal }: Loading): Promise<string> {
  const document = await readJson(
    client.stream('getJobDocument', { id }, { signal }),
    MOST_COPIED_BYTES,
  );
  if (!document) throw new Error('This job is too large to edit here. Download it from its page.');
  return stringify(document, { lineWidth: 0, aliasDuplicateObjects: false });
}

/** `from` is the id of a job to copy. */
export function NewJob({ from }: { from: string | undefined }): VNode {
  const start = useLoad(from ?? '', async (loading) => {
    const response = await fetch('examples.json', { signal: loading.signal });
    if (!response.ok) throw new Error(`The examples could not be loaded (${response.status}).`);
    const examples = (await response.json()) as Record<string, string>;
    return { examples, copied: from && (await copyOf(from, loading)) };
  });
  return (
    <>
      <h1>New job</h1>
      <Loaded load={start}>{(loaded) => <JobForm {...loaded} />}</Loaded>
    </>
  );
}
