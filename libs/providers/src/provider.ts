import type { DeviceCircuit, DeviceDescription } from '@shotyard/contracts';

export interface Submission {
  /** The id of the run, a UUID. The vendor's job is labelled with it. */
  readonly label: string;
  /** They keep to the description's gates, couplings and limits. */
  readonly circuits: readonly DeviceCircuit[];
}

export type VendorState =
  | { readonly status: 'pending' }
  | { readonly status: 'cancelled' }
  | { readonly status: 'failed'; readonly message: string }
  | {
      readonly status: 'completed';
      /** For each circuit, a bitstring of its bits for each shot, with bit 0 rightmost. */
      readonly shots: readonly (readonly string[])[];
      /** The vendor gave probabilities, and the shots were rebuilt from them. */
      readonly rebuilt: boolean;
    };

/** The vendor has certainly done nothing, and the same request would fare no better later. */
export class Rejected extends Error {
  override readonly name = 'Rejected';
}

/** The vendor has certainly done nothing: it answered 429, or the request never left. Try later. */
export class NotNow extends Error {
  override readonly name = 'NotNow';
  /** From `Retry-After`. */
  readonly seconds: number | undefined;

  constructor(message: string, seconds?: number) {
    super(message);
    this.seconds = seconds;
  }
}

/**
 * One machine of a vendor. No method retries a submission or waits for a job. An error that is
 * neither `Rejected` nor `NotNow` leaves it open what the vendor did. No message holds a secret.
 */
export interface Provider {
  describe(): Promise<{ readonly device: DeviceDescription; readonly online: boolean }>;
  /** Gives the vendor's id for the job. */
  submit(submission: Submission): Promise<string>;
  /** Looks for a job by its label, where the vendor can. Nothing means that there is certainly none. */
  find?(label: string, since: Date): Promise<string | undefined>;
  poll(id: string, submission: Submission): Promise<VendorState>;
  /** Does nothing to a job that has ended. */
  cancel(id: string): Promise<void>;
}

/** An entry of the operator's file. */
export interface ProviderDevice {
  /** Its name as a backend. */
  readonly name: string;
  readonly vendor: string;
  readonly provider: Provider;
  /** How many jobs may be at the vendor at once. */
  readonly maxPending: number;
  /** The first pause between polls. It doubles, up to 30 times this. */
  readonly pollSeconds: number;
  /** A request is given up after this long. */
  readonly timeoutSeconds: number;
}
