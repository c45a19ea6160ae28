/**
 * The formats in which this release stores a job's document and its result. The columns that record
 * them default to 1, so a release that raises one must write it, and go on reading all before it.
 * A dataset's version is in its header.
 */
const FORMAT_VERSIONS = { document: 1, result: 1 } as const;

/** Says why stored data cannot be read, if a later release of the same fleet has written them. */
export function formatRefusal(
  kind: keyof typeof FORMAT_VERSIONS,
  version: number,
): string | undefined {
  if (version <= FORMAT_VERSIONS[kind]) return undefined;
  return `The job's ${kind} is stored in format ${version}, which needs a later release of Shotyard.`;
}
