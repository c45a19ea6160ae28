export interface StoredIds {
  readonly circuitIds: string[];
  readonly datasetIds: string[];
  readonly jobIds: string[];
}

/** No stored id has any other form, and Postgres refuses some text. */
export const couldBeStored = (id: string): boolean => /^[\da-f]{1,255}$/.test(id);
