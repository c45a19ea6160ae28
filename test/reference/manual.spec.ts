import { execFile } from 'node:child_process';
import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, it } from 'vitest';
import { Yard } from '../support/shotyard.ts';

const read = (path: string): string => readFileSync(path, 'utf8');
const yard = new Yard({ SHOTYARD_DATA: undefined, SHOTYARD_ADMIN_KEY: undefined });
afterAll(() => yard.close());

it("runs the README's commands, with a home and a port of their own", async () => {
  const blocks = [...read('README.md').matchAll(/```sh\n(.*?)```/gs)].map(([, text]) => text);
  const commands = blocks.join('').replaceAll('\\\n', '').trim().split('\n');
  const env = { PATH: process.env.PATH, HOME: yard.folder };
  let [url, printed] = ['no-server-yet', ''];
  for (const command of commands) {
    if (/^npm (ci|test)$/.test(command)) {
      expect(read('.ci/run')).toContain(command);
    } else if (command === 'npx shotyard serve') {
      [, url] = await yard.start(['serve', '--port', '0'], env).printed(/listening on (\S+)\n/);
    } else {
      const line = command.replaceAll('http://127.0.0.1:8080', url);
      printed += (await promisify(execFile)('bash', ['-ec', line], { env })).stdout;
    }
  }
  const [, histogram] = /```\n\n```\n(.*?)```/s.exec(read('README.md'))!;
  expect(printed).toContain(histogram);
  expect(printed).toContain('"status":"completed"');
});

const pages = ['README.md', ...globSync('docs/*.md')];
const prose = (page: string): string => read(page).replace(/```.*?```/gs, '');
const anchorsOf = (page: string): string[] =>
  [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
const linksOf = (page: string): string[][] =>
  [
    ...prose(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
  ].map(([, file, anchor]) => [file ? join(dirname(page), file) : page, anchor]);

it('has no link that leads nowhere', () => {
  const broken = pages.flatMap((page) =>
    linksOf(page)
      .filter(
        ([file, anchor]) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)),
      )
      .map((link) => `${page}: ${link.join('#')}`),
  );
  expect(broken).toEqual([]);
});

it('lists every page in the README', () => {
  const listed = linksOf('README.md').map(([file]) => file);
  expect(pages.slice(1).filter((page) => !listed.includes(page))).toEqual([]);
});
