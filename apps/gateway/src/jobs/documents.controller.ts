import { ConflictException, Get, Query, Res } from '@nestjs/common';
import { formatRefusal, jobOutlineSchema, type JobOutline } from '@shotyard/contracts';
import { jobDocumentSchema } from '@shotyard/programs';
import { Store, type JobSource } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Project } from '../http/caller.ts';
import { Id } from '../http/parameters.ts';
import { referTo } from '../openapi/components.ts';
import { Answers, Operation, Refuses, Routes } from '../openapi/decorators.ts';
import { Reader } from '../reading/reader.service.ts';
import { found } from './job-lookup.ts';

const indexQuery = z.strictObject({
  index: z.coerce.number().int().min(0).default(0).describe("Among the job's circuits, from 0."),
});

@Routes('jobs')
export class DocumentsController {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
  ) {}

  @Get(':id/document')
  @Operation(
    'getJobDocument',
    "Get a job's document",
    'The job itself has the seed that it was given.',
  )
  @Answers(200, "As it was submitted; for a campaign's job, with its point's values.", undefined, {
    'application/json': { schema: referTo(jobDocumentSchema, 'input') },
  })
  @Refuses(404, 409)
  async document(
    @Project() project: string,
    @Id() id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { json } = await this.reader.run('documentToJson', await this.#source(project, id));
    void reply.type('application/json; charset=utf-8').send(json);
  }

  @Get(':id/outline')
  @Operation('getJobOutline', "Get the outline of one of a job's circuits")
  @Answers(200, 'The outline, and how many circuits there are.', jobOutlineSchema)
  @Refuses(404, 409)
  async outline(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: indexQuery }) { index }: z.infer<typeof indexQuery>,
  ): Promise<JobOutline> {
    return this.reader.run('circuitOfJob', { source: await this.#source(project, id), index });
  }

  async #source(project: string, id: string): Promise<JobSource> {
    const source = found(await this.store.data.sourceIn(project, id), id);
    const refusal = formatRefusal('document', source.documentVersion);
    if (refusal) throw new ConflictException(refusal);
    return source;
  }
}
