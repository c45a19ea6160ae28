import { messageOf, SetupError } from '@shotyard/contracts';
import { Census } from './census.ts';
import { Campaigns } from './campaigns.ts';
import { Circuits } from './circuits.ts';
import { Database } from './database.ts';
import { Datasets } from './datasets.ts';
import { Devices } from './devices/devices.ts';
import { JobRuns } from './devices/job-runs.ts';
import { RunQueue } from './devices/run-queue.ts';
import { Sessions } from './devices/sessions.ts';
import { ShardRuns } from './devices/shard-runs.ts';
import { VendorRuns } from './devices/vendor-runs.ts';
import { DueSteps } from './due-steps.ts';
import { JobData } from './job-data.ts';
import { Jobs } from './jobs.ts';
import { Keys } from './keys.ts';
import { migrate } from './migrate.ts';
import { Projects } from './projects.ts';
import { QiskitJobs } from './qiskit/qiskit-jobs.ts';
import { Tickets } from './qiskit/tickets.ts';
import { Retention } from './retention.ts';
import { Steps } from './steps.ts';
import { Usage } from './usage.ts';
import { Workers } from './workers.ts';

/** Everything that Shotyard keeps. */
export class Store {
  readonly url: string;
  /** Tells this database from any other. */
  readonly id: string;
  readonly jobs: Jobs;
  readonly steps: Steps;
  readonly due: DueSteps;
  readonly usage: Usage;
  readonly data: JobData;
  readonly campaigns: Campaigns;
  readonly circuits: Circuits;
  readonly datasets: Datasets;
  readonly devices: Devices;
  readonly sessions: Sessions;
  readonly shardRuns: ShardRuns;
  readonly runQueue: RunQueue;
  readonly vendorRuns: VendorRuns;
  readonly jobRuns: JobRuns;
  readonly qiskitJobs: QiskitJobs;
  readonly tickets: Tickets;
  readonly keys: Keys;
  readonly projects: Projects;
  readonly workers: Workers;
  readonly census: Census;
  readonly retention: Retention;
  readonly #database: Database;

  private constructor(url: string, id: string, database: Database) {
    this.url = url;
    this.id = id;
    this.#database = database;
    this.jobs = new Jobs(database);
    this.steps = new Steps(database);
    this.due = new DueSteps(database);
    this.usage = new Usage(database);
    this.data = new JobData(database);
    this.campaigns = new Campaigns(database);
    this.circuits = new Circuits(database);
    this.datasets = new Datasets(database);
    this.devices = new Devices(database);
    this.sessions = new Sessions(database);
    this.shardRuns = new ShardRuns(database);
    this.runQueue = new RunQueue(database);
    this.vendorRuns = new VendorRuns(database);
    this.jobRuns = new JobRuns(database);
    this.qiskitJobs = new QiskitJobs(database);
    this.tickets = new Tickets(database);
    this.keys = new Keys(database);
    this.projects = new Projects(database);
    this.workers = new Workers(database);
    this.census = new Census(database);
    this.retention = new Retention(database);
  }

  /** Connects, and brings the database's schema up to date. */
  static async open(url: string): Promise<Store> {
    let database: Database | undefined;
    try {
      database = await Database.connect(url);
      return new Store(url, await migrate(database), database);
    } catch (error) {
      await database?.close();
      if (error instanceof SetupError) throw error;
      throw new SetupError(
        `Cannot use Postgres: ${messageOf(error)}. Check DATABASE_URL, and that the server is up.`,
      );
    }
  }

  async ping(): Promise<void> {
    await this.#database.query('SELECT 1');
  }

  close(): Promise<void> {
    return this.#database.close();
  }
}
