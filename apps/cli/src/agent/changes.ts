/** Lets loops that share some state wait for one another. */
export class Changes {
  readonly #waiting = new Set<() => void>();

  notify(): void {
    for (const look of [...this.#waiting]) look();
  }

  /** Resolves once `isReady` holds at a `notify`, or the time is up. */
  until(isReady: () => boolean, ms?: number): Promise<void> {
    if (isReady()) return Promise.resolve();
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(look);
        resolve();
      };
      const look = (): void => (isReady() ? end() : undefined);
      const timer = ms === undefined ? undefined : setTimeout(end, ms);
      this.#waiting.add(look);
    });
  }
}
