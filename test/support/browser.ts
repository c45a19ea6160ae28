import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import type { Api } from './api.ts';

/** Whatever the page or the browser itself asks for, nothing but loopback has an address. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** The system's own Chromium, so that no browser is downloaded. */
export function launchChromium(): Promise<Browser> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath)
    throw new Error('Install Chromium, for instance with `apt install chromium`.');
  return chromium.launch({ executablePath, args: FLAGS });
}

export interface Tab {
  readonly page: Page;
  /** Exceptions, breaches of the content security policy, and requests to any other origin. */
  readonly faults: string[];
}

export async function openTab(
  browser: Browser,
  url: string,
  options: BrowserContextOptions = {},
): Promise<Tab> {
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, ...options });
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => {
    // A refusal of the API is logged too, and is for the page to show.
    const isRefusal = message.text().startsWith('Failed to load resource');
    if (['error', 'warning'].includes(message.type()) && !isRefusal) faults.push(message.text());
  });
  page.on('request', (request) => {
    const address = request.url().replace(/^blob:/, '');
    if (!address.startsWith(url) && !address.startsWith('data:')) faults.push(address);
  });
  await page.goto(url);
  return { page, faults };
}

export async function signIn(
  browser: Browser,
  api: Api,
  options?: BrowserContextOptions,
): Promise<Tab> {
  const tab = await openTab(browser, api.url, options);
  await tab.page.getByLabel('API key').fill(api.key);
  await tab.page.keyboard.press('Enter');
  await tab.page.getByRole('heading', { name: 'Jobs' }).waitFor();
  return tab;
}
