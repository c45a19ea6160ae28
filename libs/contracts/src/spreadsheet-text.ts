/** A spreadsheet runs text that starts like a formula. A negative number is not text. */
export function asSpreadsheetText(text: string): string {
  return /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
}
