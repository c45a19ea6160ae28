import { Injectable } from '@nestjs/common';
import { formatBytes, formatRefusal, type Campaign, type TableFormat } from '@shotyard/contracts';
import { Store, type PointOutcome } from '@shotyard/store';
import { LARGEST_FOR_TABLE, readWhole } from '../jobs/whole-result.ts';
import { Reader } from '../reading/reader.service.ts';
import { csvLines } from '../reading/result-csv.ts';
import { tableHeader } from './table-rows.ts';

const POINTS_AT_ONCE = 500;
/** A reading thread is given results until they come to this much. */
const BYTES_AT_ONCE = 2 ** 20;

const TOO_LARGE = {
  code: 'too-large',
  message: `A result of over ${formatBytes(LARGEST_FOR_TABLE)} has no table. Get it from its job.`,
};

/** Says what to show for the point at an index. */
type Review = (outcome: PointOutcome, index: number) => PointOutcome;

/** The results of a campaign as one table. It holds only a few jobs' results at a time. */
@Injectable()
export class CampaignTable {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
  ) {}

  async *chunks(
    project: string,
    campaign: Campaign,
    format: TableFormat,
    signal: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    const { axes } = campaign;
    const { columns, review } =
      format === 'csv'
        ? await this.#survey(project, campaign, signal)
        : { columns: [], review: (outcome: PointOutcome) => outcome };
    if (format === 'csv') yield csvLines([tableHeader(axes, columns)]);
    for await (const outcomes of this.#groups(project, campaign, review, signal)) {
      yield* await this.reader.run('tableLines', { outcomes, format, axes, columns });
    }
  }

  /** What the digests among its coordinates stand for, as JSON Lines. */
  async *longValues({ id }: Campaign): AsyncGenerator<string> {
    for (let after = ''; ;) {
      const page = await this.store.campaigns.longValues(id, after);
      if (page.length === 0) return;
      yield page.map(({ digest, value }) => `{"digest":"${digest}","value":${value}}\n`).join('');
      after = page[page.length - 1].digest;
    }
  }

  /**
   * A header needs the columns of every job. One that completes after this pass may have others,
   * so it is shown as still running.
   */
  async #survey(
    project: string,
    campaign: Campaign,
    signal: AbortSignal,
  ): Promise<{ columns: string[]; review: Review }> {
    const surveyed = new Uint8Array(campaign.total);
    const note: Review = (outcome, index) => {
      surveyed[index] = Number(outcome.status === 'completed');
      return outcome;
    };
    const columns = new Set<string>();
    for await (const outcomes of this.#groups(project, campaign, note, signal)) {
      for (const name of await this.reader.run('tableColumns', outcomes)) columns.add(name);
    }
    const review: Review = (outcome, index) =>
      outcome.status === 'completed' && !surveyed[index]
        ? { ...outcome, status: 'running', json: null }
        : outcome;
    return { columns: [...columns], review };
  }

  async *#groups(
    project: string,
    { id, total }: Campaign,
    review: Review,
    signal: AbortSignal,
  ): AsyncGenerator<PointOutcome[]> {
    for (let from = 0; from < total; from += POINTS_AT_ONCE) {
      const to = Math.min(total, from + POINTS_AT_ONCE);
      const page = await this.store.campaigns.outcomes(id, from, to);
      // Breaking off tells the client that its table is not whole.
      if (page.length < to - from) throw new Error(`Campaign ${id} was deleted while being read.`);
      const group: PointOutcome[] = [];
      let bytes = 0;
      for (const [i, stored] of page.entries()) {
        signal.throwIfAborted();
        const outcome = await this.#withResult(project, review(stored, from + i));
        group.push(outcome);
        bytes += outcome.json?.length ?? 0;
        if (bytes < BYTES_AT_ONCE && i < page.length - 1) continue;
        yield group.splice(0);
        bytes = 0;
      }
    }
  }

  async #withResult(project: string, outcome: PointOutcome): Promise<PointOutcome> {
    if (outcome.status !== 'completed') return outcome;
    const message = formatRefusal('result', outcome.version ?? 0);
    if (message) return { ...outcome, json: null, error: { code: 'later-format', message } };
    if (outcome.json) return outcome;
    const file = await this.store.data.result(project, outcome.job, 'json');
    if (!file) return { ...outcome, status: 'deleted' };
    const json = await readWhole(file);
    return json ? { ...outcome, json } : { ...outcome, error: TOO_LARGE };
  }
}
