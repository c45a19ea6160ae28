import { formatBytes, InputError, LIMITS } from '@shotyard/contracts';

/** The headers of an archive and of its few arrays take less than this. */
export const ARCHIVE_OVERHEAD = 4096;

export function checkExportSize(bytes: number, advice: string): void {
  if (bytes <= LIMITS.datasetBytes) return;
  const message = `The file would take about ${formatBytes(bytes)}, past the limit of ${formatBytes(LIMITS.datasetBytes)}. ${advice}`;
  throw InputError.at(['format'], message);
}
