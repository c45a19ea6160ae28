import { Readable } from 'node:stream';
import { ConflictException, Delete, Get, Post, Query, Res } from '@nestjs/common';
import {
  campaignDocumentSchema,
  campaignFilterSchema,
  campaignPageSchema,
  campaignSchema,
  campaignWarningsSchema,
  submittedCampaignSchema,
  tableFormatSchema,
  type Campaign,
  type CampaignFilter,
  type CampaignPage,
  type CampaignWarnings,
  type SubmittedCampaign,
} from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import { Store } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Project } from '../http/caller.ts';
import { notFound } from '../http/not-found.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';
import { CampaignSubmission } from './campaign-submission.service.ts';
import { CampaignTable } from './campaign-table.service.ts';

const formatQuery = z.strictObject({ format: tableFormatSchema.default('csv') });

const MEDIA_TYPES = { csv: 'text/csv', jsonl: 'application/x-ndjson' };

@Routes('campaigns')
export class CampaignsController {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly submission: CampaignSubmission,
    private readonly table: CampaignTable,
  ) {}

  @Post()
  @Operation(
    'submitCampaign',
    'Submit a campaign',
    'All its jobs are on disk before the answer is sent. Sent again, it queues only those that are ' +
      'new, failed, cancelled or deleted.',
  )
  @Takes(campaignDocumentSchema)
  @Answers(202, 'The campaign.', submittedCampaignSchema)
  @Refuses(404, 409)
  async submit(
    @Project() project: string,
    @BodyBytes() body: Uint8Array,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SubmittedCampaign> {
    const { id, ...submitted } = await this.submission.submit(project, body);
    void reply.header('location', `/v1/campaigns/${id}`);
    return { ...(await this.get(project, id)), submitted };
  }

  @Get()
  @Operation('listCampaigns', 'List campaigns')
  @Answers(200, "A page of the project's campaigns, newest first.", campaignPageSchema)
  list(
    @Project() project: string,
    @Query({ schema: campaignFilterSchema }) filter: CampaignFilter,
  ): Promise<CampaignPage> {
    return this.store.campaigns.list(project, filter);
  }

  @Get(':id')
  @Operation('getCampaign', 'Get a campaign and its progress')
  @Answers(200, 'The campaign.', campaignSchema)
  @Refuses(404)
  async get(@Project() project: string, @Id() id: string): Promise<Campaign> {
    const campaign = await this.store.campaigns.get(project, id);
    if (!campaign) throw notFound('campaign', id);
    return campaign;
  }

  @Get(':id/warnings')
  @Operation('getCampaignWarnings', "Get the warnings of a campaign's jobs")
  @Answers(200, 'Those of the jobs that have been planned so far.', campaignWarningsSchema)
  @Refuses(404)
  async warnings(@Project() project: string, @Id() id: string): Promise<CampaignWarnings> {
    await this.get(project, id);
    return this.store.campaigns.warnings(project, id);
  }

  @Get(':id/results')
  @Operation(
    'getCampaignResults',
    "Get a campaign's results as one table",
    'A row for each value, with its coordinates. A job without values has one row, with its status.',
  )
  @Answers(200, 'The table, as far as the jobs have come.', undefined, {
    [MEDIA_TYPES.csv]: {
      schema: { type: 'string' },
      example: 'job,status,backend,seed,pub,index,ev,std,error\n1f3a,completed,mps,7,0,0,0.5,0,\n',
    },
    [MEDIA_TYPES.jsonl]: {
      schema: { type: 'string' },
      example: '{"job":"1f3a","status":"queued","backend":"mps","seed":7}\n',
    },
  })
  @Refuses(404)
  async results(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: formatQuery }) { format }: z.infer<typeof formatQuery>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const campaign = await this.get(project, id);
    const gone = new AbortController();
    reply.raw.once('close', () => gone.abort());
    const chunks = this.table.chunks(project, campaign, format, gone.signal);
    void reply
      .header('content-disposition', `attachment; filename="${campaign.id}.${format}"`)
      .type(`${MEDIA_TYPES[format]}; charset=utf-8`)
      .send(Readable.from(chunks, { objectMode: false }));
  }

  @Get(':id/values')
  @Operation(
    'getCampaignValues',
    "Get the values that a campaign's digests stand for",
    'A long value appears in coordinates as its digest. This has a line for each such value.',
  )
  @Answers(200, 'The digests and their values, as JSON Lines.', undefined, {
    [MEDIA_TYPES.jsonl]: {
      schema: { type: 'string' },
      example: '{"digest":"sha256:9b1c4e07a2d85f36c0e1b7d49a3f6285","value":"OPENQASM 3; ..."}\n',
    },
  })
  @Refuses(404)
  async values(
    @Project() project: string,
    @Id() id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const lines = this.table.longValues(await this.get(project, id));
    void reply
      .type(`${MEDIA_TYPES.jsonl}; charset=utf-8`)
      .send(Readable.from(lines, { objectMode: false }));
  }

  @Post(':id/pause')
  @Operation(
    'pauseCampaign',
    'Pause a campaign',
    'No further shard starts. Finished ones are kept.',
  )
  @Answers(200, 'The campaign.', campaignSchema)
  @Refuses(404)
  async pause(@Project() project: string, @Id() id: string): Promise<Campaign> {
    await this.submission.inTurn(project, () => this.store.campaigns.change(project, id, 'pause'));
    return this.get(project, id);
  }

  @Post(':id/resume')
  @Operation('resumeCampaign', 'Resume a paused campaign')
  @Answers(200, 'The campaign.', campaignSchema)
  @Refuses(404)
  async resume(@Project() project: string, @Id() id: string): Promise<Campaign> {
    await this.submission.inTurn(project, () => this.store.campaigns.change(project, id, 'resume'));
    this.scheduler.wake();
    return this.get(project, id);
  }

  @Post(':id/cancel')
  @Operation('cancelCampaign', "Cancel a campaign's unfinished jobs")
  @Answers(200, 'The campaign.', campaignSchema)
  @Refuses(404)
  async cancel(@Project() project: string, @Id() id: string): Promise<Campaign> {
    await this.submission.inTurn(project, () => this.store.campaigns.change(project, id, 'cancel'));
    return this.get(project, id);
  }

  @Post(':id/retry')
  @Operation('retryCampaign', "Retry a campaign's failed jobs", 'Cancelled ones stay cancelled.')
  @Answers(202, 'The campaign.', campaignSchema)
  @Refuses(404)
  async retry(@Project() project: string, @Id() id: string): Promise<Campaign> {
    await this.submission.retry(project, id);
    return this.get(project, id);
  }

  @Delete(':id')
  @Operation('deleteCampaign', 'Delete a campaign that has ended, its jobs and their results')
  @Answers(204, 'The campaign is gone.')
  @Refuses(404, 409)
  async delete(@Project() project: string, @Id() id: string): Promise<void> {
    const outcome = await this.submission.inTurn(project, () =>
      this.store.campaigns.delete(project, id),
    );
    if (outcome === 'unknown') throw notFound('campaign', id);
    if (outcome === 'unfinished') {
      throw new ConflictException(
        'The campaign has unfinished jobs. Cancel it before you delete it.',
      );
    }
  }
}
