import { onTestFinished } from 'vitest';
import type { DeviceDescription } from '@shotyard/contracts';
import type { Provider, Submission } from '../provider.ts';
import type { VendorOptions } from './dialect.ts';
import { startVendor, type StandIn, type VendorName } from './start-vendor.ts';
import { flips, measuredCircuit, submissionOf } from './trials.ts';

/** Each vendor, with each entangler that its adapter knows. */
export const MACHINES: [VendorName, VendorOptions][] = [
  ['aqt', {}],
  ['ionq', { entangler: 'zz' }],
  ['ionq', { entangler: 'ms' }],
  ['ibm', { entangler: 'cz' }],
  ['ibm', { entangler: 'ecr' }],
  ['iqm', {}],
];

export interface Opened extends StandIn {
  readonly provider: Provider;
  readonly description: DeviceDescription;
  /** Two shots of one circuit, which are both `01`. */
  readonly small: Submission;
}

/** A stand-in that ends with the test, and an adapter that has read its description. */
export async function withVendor(vendor: VendorName, options?: VendorOptions): Promise<Opened> {
  const standIn = await startVendor(vendor, options);
  onTestFinished(() => standIn.close());
  const { provider } = standIn.device();
  const { device: description } = await provider.describe();
  const small = submissionOf(measuredCircuit(flips(description, [0]), [0, 1], 2));
  return { ...standIn, provider, description, small };
}
