import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Locator, Page } from 'playwright-core';

export const figure = (page: Page, name: string): Locator =>
  page.getByRole('figure', { name, exact: true });

export async function downloaded(page: Page, button: Locator): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await download.path());
}

/** The rows of a figure's download, as text. */
export async function dataOf(page: Page, name: string): Promise<string[][]> {
  const button = figure(page, name).getByRole('button', { name: 'Download data' });
  return parse(await downloaded(page, button), { from_line: 2 });
}

/** The named attributes of each shape that is drawn, as numbers. */
export function shapesOf(shapes: Locator, ...names: string[]): Promise<number[][]> {
  return shapes.evaluateAll(
    (all, wanted) => all.map((shape) => wanted.map((name) => Number(shape.getAttribute(name)))),
    names,
  );
}
