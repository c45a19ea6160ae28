// Stands before the driver that its arguments name. It lists each run that it is given in
// `runs.log`, with its own process id, and keeps the run back while there is a file `hold`.
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const driver = spawn(process.execPath, process.argv.slice(2), {
  stdio: ['pipe', 'inherit', 'inherit'],
});
driver.on('exit', (status) => process.exit(status ?? 1));

for await (const line of createInterface({ input: process.stdin })) {
  const { id, type } = JSON.parse(line);
  if (type === 'run') {
    appendFileSync('runs.log', `${id} ${process.pid}\n`);
    while (existsSync('hold')) await sleep(10);
  }
  driver.stdin.write(`${line}\n`);
}
driver.stdin.end();
