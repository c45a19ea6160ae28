import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createFile, readIfPresent, replaceFile } from './private-file.ts';
import { birthmark } from './processes.ts';

/** How to reach a running instance. */
export interface Addresses {
  readonly url: string;
  /** Of its embedded Postgres, if it has one. */
  readonly databaseUrl?: string;
}

export interface Holder {
  readonly pid: number;
  readonly birthmark: string | undefined;
  /** Absent while it is starting or stopping. */
  readonly addresses?: Addresses;
}

/**
 * Lets one live process at a time run the instance on a data directory. The lock is the file with
 * the highest number. A stale one is never removed to make way, which two processes might both do:
 * the next number is taken, which only one can.
 */
export class InstanceLock {
  readonly #folder: string;
  #mine: string | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  holder(): Holder | undefined {
    return this.#holderOf(this.#newest());
  }

  /** False if another process has it. */
  acquire(): boolean {
    mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    const stale = this.#newest();
    if (this.#holderOf(stale) || !createFile(this.#path(stale + 1), describeSelf())) return false;
    // A slow process may take a number that has been used and cleared away.
    if (this.#newest() !== stale + 1) return false;
    this.#mine = this.#path(stale + 1);
    for (const number of this.#numbers()) {
      if (number <= stale) rmSync(this.#path(number), { force: true });
    }
    return true;
  }

  advertise(addresses: Addresses | undefined): void {
    if (this.#mine) replaceFile(this.#mine, describeSelf(addresses));
  }

  release(): void {
    if (this.#mine) replaceFile(this.#mine, '');
    this.#mine = undefined;
  }

  #holderOf(number: number): Holder | undefined {
    const text = readIfPresent(this.#path(number));
    if (!text) return undefined;
    const holder = JSON.parse(text) as Holder;
    const mark = birthmark(holder.pid);
    return mark !== undefined && mark === holder.birthmark ? holder : undefined;
  }

  #numbers(): number[] {
    return readdirSync(this.#folder).map(Number).filter(Number.isInteger);
  }

  #newest(): number {
    try {
      return Math.max(0, ...this.#numbers());
    } catch {
      return 0;
    }
  }

  #path(number: number): string {
    return join(this.#folder, String(number));
  }
}

function describeSelf(addresses?: Addresses): string {
  const self: Holder = { pid: process.pid, birthmark: birthmark(process.pid), addresses };
  return JSON.stringify(self);
}
