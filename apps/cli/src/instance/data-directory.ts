import { accessSync, constants, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, SetupError } from '@shotyard/contracts';
import { setting } from '../environment.ts';
import { UsageError } from '../usage-error.ts';
import { InstanceLock } from './instance-lock.ts';
import { createFile, readIfPresent } from './private-file.ts';

/** Where an instance keeps its admin key, its embedded database and its lock. */
export class DataDirectory {
  readonly path: string;
  readonly adminKeyFile: string;
  readonly lock: InstanceLock;

  constructor(given: string | undefined) {
    if (given === '') throw new UsageError('--data is empty. Name a directory, or leave it out.');
    this.path = resolve(given ?? setting('SHOTYARD_DATA') ?? join(homedir(), '.shotyard'));
    this.adminKeyFile = join(this.path, 'admin-key');
    this.lock = new InstanceLock(join(this.path, 'instance'));
  }

  create(): void {
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      accessSync(this.path, constants.R_OK | constants.W_OK | constants.X_OK);
    } catch (error) {
      throw new SetupError(
        `Cannot use the data directory ${this.path}: ${messageOf(error)}. ` +
          'Name another with --data or SHOTYARD_DATA.',
      );
    }
  }

  adminKey(): string | undefined {
    return readIfPresent(this.adminKeyFile)?.trim();
  }

  /** The key that is there, or else this one, from now on. */
  keepAdminKey(fresh: string): string {
    this.create();
    if (this.adminKey() === undefined) createFile(this.adminKeyFile, `${fresh}\n`);
    const key = this.adminKey();
    if (!key) throw new SetupError(`${this.adminKeyFile} is empty. Remove it to get a new key.`);
    return key;
  }

  /** True the first time that it is called with this name on this directory. */
  firstTime(name: string): boolean {
    return createFile(join(this.path, name), '');
  }
}
