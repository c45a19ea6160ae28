// The part of the contracts that needs neither Node nor zod, and so can run in a browser.
export * from './byte-size.ts';
export * from './document-path.ts';
export * from './input-error.ts';
export * from './spreadsheet-text.ts';
