import { Injectable } from '@nestjs/common';
import type { ProjectInfo } from '@shotyard/contracts';
import { Store } from '@shotyard/store';

const FRESH_MS = 1000;

/** Every request asks for its project's limits, so they are kept for a moment. */
@Injectable()
export class ProjectSettings {
  readonly #known = new Map<string, { project: Promise<ProjectInfo | undefined>; at: number }>();

  constructor(private readonly store: Store) {}

  of(name: string): Promise<ProjectInfo | undefined> {
    const known = this.#known.get(name);
    if (known && performance.now() - known.at < FRESH_MS) return known.project;
    const project = this.store.projects.get(name);
    this.#known.set(name, { project, at: performance.now() });
    project.catch(() => this.forget(name));
    return project;
  }

  /** A change holds at once at the gateway that made it. */
  forget(name: string): void {
    this.#known.delete(name);
  }
}
