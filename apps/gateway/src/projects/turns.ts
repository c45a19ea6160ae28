interface Line {
  running: number;
  readonly waiting: (() => void)[];
}

/** Runs at most `width` pieces of work under one key at a time, in the order of their arrival. */
export class Turns {
  readonly #width: number;
  readonly #lines = new Map<string, Line>();

  constructor(width = 1) {
    this.#width = width;
  }

  async take<T>(key: string, work: () => Promise<T>): Promise<T> {
    const line = this.#lines.get(key) ?? { running: 0, waiting: [] };
    this.#lines.set(key, line);
    if (line.running < this.#width) line.running++;
    else await new Promise<void>((start) => line.waiting.push(start));
    try {
      return await work();
    } finally {
      const next = line.waiting.shift();
      if (next) next();
      else if (--line.running === 0) this.#lines.delete(key);
    }
  }
}
