import { PythonProcess } from './python-process.ts';

/** See peers/contest.py. */
export interface Contest {
  readonly job: object;
  readonly settings: Record<string, string[]>;
  readonly once: Record<string, number | undefined>;
  readonly format: 'json' | 'npz';
}

/** Runs the peers and judges answers. See peers/serve.py. */
export class Peers extends PythonProcess {
  constructor() {
    super('.venv', 'serve.py');
  }

  load(contest: string): Promise<Contest> {
    return this.ask({ load: contest });
  }

  /** Seconds for one run, whose answer is judged too. */
  time(peer: string, setting: string): Promise<number> {
    return this.ask({ peer, setting });
  }

  /** Hands over a file that the peers work on. */
  receive(path: string): Promise<void> {
    return this.ask({ receive: path });
  }

  /** The peer's fastest setting, and its seconds. */
  async fastest(peer: string, settings: string[]): Promise<[string, number]> {
    const seconds: number[] = [];
    for (const setting of settings) seconds.push(await this.time(peer, setting));
    return [settings[seconds.indexOf(Math.min(...seconds))], Math.min(...seconds)];
  }

  /** Rejects unless the answer is right. */
  judge(answer: unknown): Promise<void> {
    return this.ask({ judge: answer });
  }
}
