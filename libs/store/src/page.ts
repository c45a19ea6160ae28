/** `rows` has one more than `limit` if there is a further page, whose cursor is the last serial here. */
export function toPage<Row extends { readonly serial?: string | bigint }, Item>(
  rows: readonly Row[],
  limit: number,
  toItem: (row: Row) => Item,
): { items: Item[]; next: string | null } {
  const next = rows.length > limit ? String(rows[limit - 1].serial) : null;
  return { items: rows.slice(0, limit).map(toItem), next };
}
