import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Readable } from 'node:stream';
import { isFields, quoted, type DeviceCircuit } from '@shotyard/contracts';
import { printable } from '../display/text.ts';
import { Changes } from './changes.ts';
import type { DriverSettings } from './device-file.ts';
import { endGroup, GRACE_MS, signalGroup } from './process-group.ts';

export type DriverRequest =
  | { readonly id: string; readonly type: 'describe' }
  | { readonly id: string; readonly type: 'cancel' }
  | { readonly id: string; readonly type: 'run'; readonly circuits: readonly DeviceCircuit[] };

export type Log = (message: string) => void;

const TAIL_LENGTH = 3000;
const LONGEST_ANSWER = 2 ** 28;
const STDOUT_RULE = 'Standard output is for answers alone: print anything else to standard error.';

/** A line that grows beyond `longest` is given in pieces. */
function onLines(stream: Readable, longest: number, take: (line: string) => void): void {
  let rest = '';
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.at(-1)!.length > longest ? '' : lines.pop()!;
    for (const line of lines) take(line.trimEnd());
  });
  stream.on('end', () => rest && take(rest));
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line.trim());
  } catch {
    return undefined;
  }
}

/** The key to the gateway is the agent's alone. */
function driverEnvironment(): NodeJS.ProcessEnv {
  const keys = { SHOTYARD_KEY: undefined, SHOTYARD_ADMIN_KEY: undefined };
  return { PYTHONUNBUFFERED: '1', ...process.env, ...keys };
}

/** One life of a driver: lines in, lines out, one request at a time. */
export class DriverProcess {
  /** Completes "The driver ...". Once it is set, the process is asked nothing more. */
  fault: string | undefined;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #log: Log;
  readonly #changes = new Changes();
  #awaited: string | undefined;
  #answer: Record<string, unknown> | undefined;
  #tail = '';
  #closed = false;
  #ending: Promise<void> | undefined;

  constructor({ command: [program, ...words], folder }: DriverSettings, log: Log) {
    this.#log = log;
    // In a group of its own, it is not interrupted in mid-run by a Ctrl-C for the agent.
    const child = spawn(program, words, { cwd: folder, env: driverEnvironment(), detached: true });
    this.#child = child;
    process.once('exit', this.#abandon);
    // A broken pipe is told better by the exit that follows.
    child.stdin.on('error', () => undefined);
    onLines(child.stdout, LONGEST_ANSWER, (line) => this.#read(line));
    onLines(child.stderr, TAIL_LENGTH, (line) => this.#remark(line));
    child.on('error', (error) =>
      this.fail(`could not be started in ${folder} (${error.message}).`),
    );
    child.on('close', () => {
      this.#closed = true;
      this.#changes.notify();
    });
    child.on('exit', (status, signal) => {
      const how = signal ? `was ended by ${signal}.` : `exited with status ${status}.`;
      if (this.#awaited === undefined) this.fail(how);
      // Its answer may still be in the pipe.
      else void this.#changes.until(() => this.#closed, 500).then(() => this.fail(how));
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get isUp(): boolean {
    return !this.fault && this.#child.exitCode === null && this.#child.signalCode === null;
  }

  /** The end of what it has written to standard error since the last request. */
  get tail(): string {
    // A cut may have split a surrogate pair.
    return Buffer.from(this.#tail.trim()).toString();
  }

  send(request: DriverRequest): void {
    this.#child.stdin.write(`${JSON.stringify(request)}\n`);
  }

  /** Nothing if there is a `fault` instead. */
  async ask(request: DriverRequest): Promise<Record<string, unknown> | undefined> {
    this.#awaited = request.id;
    this.#answer = undefined;
    this.#tail = '';
    this.send(request);
    await this.#changes.until(() => this.#answer !== undefined || this.fault !== undefined);
    return this.#answer;
  }

  fail(fault: string): void {
    this.fault ??= fault;
    this.#changes.notify();
  }

  /** A driver that is idle and in order is first given time to leave at the end of its input. */
  end(): Promise<void> {
    return (this.#ending ??= this.#end());
  }

  async #end(): Promise<void> {
    const isIdle = this.isUp && this.#awaited === undefined;
    this.fail('was stopped.');
    this.#child.stdin.end();
    if (isIdle) await this.#changes.until(() => this.#closed, GRACE_MS);
    if (this.pid !== undefined) await endGroup(this.pid);
    process.off('exit', this.#abandon);
    await this.#changes.until(() => this.#closed, 500);
  }

  readonly #abandon = (): void => {
    if (this.isUp && this.pid !== undefined) signalGroup(this.pid, 'SIGTERM');
  };

  #read(line: string): void {
    if (line === '' || this.fault) return;
    // Shots are too dear to lose to a library's greeting, which cannot be taken for an answer.
    if (!line.includes('{')) return this.#remark(`printed ${quoted(line)}. ${STDOUT_RULE}`);
    const answer = parsed(line);
    if (!isFields(answer)) {
      const hint = /[:,[]\s*-?(NaN|Infinity)\b/.test(line)
        ? 'JSON has no NaN or Infinity: leave out a value that you do not have.'
        : STDOUT_RULE;
      this.fail(`printed ${quoted(line)}, which is not one line of JSON. ${hint}`);
    } else if (this.#awaited === undefined) {
      this.fail(`printed ${quoted(line)} when no answer was due. ${STDOUT_RULE}`);
    } else if (answer.id !== this.#awaited) {
      this.fail(`printed ${quoted(line)}, which lacks the "id" of the request. ${STDOUT_RULE}`);
    } else {
      this.#awaited = undefined;
      this.#answer = answer;
      this.#changes.notify();
    }
  }

  #remark(line: string): void {
    this.#tail = `${this.#tail}${printable(line)}\n`.slice(-TAIL_LENGTH);
    this.#log(`driver: ${line}`);
  }
}
