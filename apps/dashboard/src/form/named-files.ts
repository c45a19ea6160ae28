import { ApiError, type Client } from '@shotyard/client';
import { InputError, isFields, quoted, type Path } from '@shotyard/contracts/portable';
import { Draft } from './draft.ts';

const DEEPEST = 64;

const baseName = (path: string): string => path.split(/[/\\]/).at(-1)!;

/** Finds a named file, or says why it cannot. */
export type Files = (path: string) => Blob | string;

/** A browser does not tell an attached file's folder. `parts` are an example's own files, by path. */
export function filesOf(attached: readonly File[], parts: Record<string, string>): Files {
  const takenFor = new Map<File, string>();
  return (path) => {
    const file = attached.find(({ name }) => name === baseName(path));
    if (!file && Object.hasOwn(parts, path)) return new Blob([parts[path]]);
    if (!file) return `Attach the file ${quoted(baseName(path))} below.`;
    const other = takenFor.get(file) ?? path;
    takenFor.set(file, path);
    return other === path ? file : `${quoted(other)} has the same name. Rename one of the two.`;
  };
}

/** UTF-16 if it has a byte order mark, else UTF-8, and failing that Windows-1252. */
export async function textOf(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const marked = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.subarray(0, 2).join()];
  let text: string;
  try {
    text = new TextDecoder(marked ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  return text.replace(/\r\n?/g, '\n');
}

async function contentOf(name: string, file: Blob, path: Path, client: Client): Promise<unknown> {
  // A campaign's axis is a whole path in one key.
  const key = path.findLast((step) => typeof step === 'string')!;
  if (/(^|(?<!parameters)\.)dataset$/.test(key)) {
    return (await client.call('addDataset', { body: new Uint8Array(await file.arrayBuffer()) })).id;
  }
  if (/\.qpy$/i.test(name)) {
    return {
      id: (
        await client.call('addCircuit', { body: new Uint8Array(await file.arrayBuffer()) as never })
      ).id,
    };
  }
  if (/\.xz$/i.test(name)) throw InputError.at([], 'Unpack it first, or use `shotyard run`.');
  const text = await textOf(file);
  return /\.(json|ya?ml)$/i.test(name) ? new Draft(text).value() : text.trimEnd();
}

/** Puts each file's content in the place of its `{file: NAME}`. A dataset is uploaded, for its id. */
export async function withFiles(
  value: unknown,
  files: Files,
  client: Client,
  path: Path = [],
): Promise<unknown> {
  if (typeof value !== 'object' || value === null) return value;
  // YAML's aliases can make a value that contains itself.
  if (path.length > DEEPEST) throw InputError.at([], `Values nest more than ${DEEPEST} deep.`);
  const isInInput =
    path.some((step) => /^input\b/.test(String(step))) && !path.includes('metadata');
  if (
    isInInput &&
    isFields(value) &&
    typeof value.file === 'string' &&
    Object.keys(value).length === 1
  ) {
    const name = baseName(value.file);
    const file = files(value.file);
    if (typeof file === 'string') throw InputError.at(path, file);
    return contentOf(name, file, path, client).catch((error: unknown) => {
      const isItsFault =
        error instanceof InputError || (error instanceof ApiError && error.problem.errors);
      throw isItsFault ? InputError.at(path, `${name}: ${error.message}`) : error;
    });
  }
  const copy = (Array.isArray(value) ? [...(value as unknown[])] : { ...value }) as Record<
    string,
    unknown
  >;
  for (const [key, item] of Object.entries(copy)) {
    if (typeof item !== 'object') continue;
    copy[key] = await withFiles(item, files, client, [
      ...path,
      Array.isArray(value) ? Number(key) : key,
    ]);
  }
  return copy;
}
