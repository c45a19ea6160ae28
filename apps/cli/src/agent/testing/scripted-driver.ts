// A driver that does what the first gate of a run says, and lists what it is asked in `heard`.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const say = (answer: object): void => console.log(JSON.stringify(answer));

const SCRIPTS: Record<string, (id: string) => unknown> = {
  ok: (id) => say({ id, shots: [['01', '10', '01']] }),
  greet(id) {
    console.log('Connected to the AWG');
    SCRIPTS.ok(id);
  },
  wait: (id) => (existsSync('go') ? SCRIPTS.ok(id) : setTimeout(SCRIPTS.wait, 5, id)),
  hang: () => setInterval(() => undefined, 1000),
  cancellable: () => undefined,
  crash: () => process.exit(3),
  refuse: (id) => say({ id, error: 'The laser is unlocked.' }),
  short: (id) => say({ id, shots: [['01']] }),
  counts: (id) => say({ id, shots: [{ '01': 3 }] }),
  dict: (id) => console.log(`{'id': '${id}'}`),
  stale: () => SCRIPTS.ok('another'),
};

let script = '';
for await (const line of createInterface({ input: process.stdin })) {
  const { id, type, circuits } = JSON.parse(line);
  appendFileSync('heard', `${type} ${id} ${process.pid}\n`);
  if (type === 'describe') {
    say({ id, device: JSON.parse(readFileSync('device.json', 'utf8')) });
  } else if (type === 'run') {
    script = circuits[0].operations[0].gate;
    console.error(`doing ${script}\0`);
    SCRIPTS[script](id);
  } else if (script === 'cancellable') say({ id, error: 'Cancelled.' });
}
