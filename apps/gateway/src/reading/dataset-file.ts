import type { DatasetExport } from '@shotyard/contracts';
import { exportDataset, type PackedDataset } from '@shotyard/datasets';

export function datasetToFile({
  dataset,
  format,
  ...part
}: DatasetExport & { dataset: PackedDataset }): Uint8Array[] {
  return exportDataset(dataset, format, part);
}
