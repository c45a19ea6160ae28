import { Get, Post, Query, Res } from '@nestjs/common';
import { circuitUploadSchema, storedCircuitSchema, type StoredCircuit } from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Project } from '../http/caller.ts';
import { notFound } from '../http/not-found.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';
import { Quotas } from '../projects/quotas.service.ts';
import { Reader } from '../reading/reader.service.ts';

const formatQuery = z.strictObject({
  format: z.enum(['json', 'qasm3']).default('json').describe('`qasm3` gives OpenQASM 3 text.'),
});

const QASM3 = { schema: { type: 'string' }, example: 'OPENQASM 3.0;\nqubit[1] q;\n' };

@Routes('circuits')
export class CircuitsController {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
    private readonly quotas: Quotas,
  ) {}

  @Post()
  @Operation('addCircuit', 'Store a circuit', 'The same circuit always gets the same id.')
  @Takes(
    circuitUploadSchema,
    'A circuit file, in OpenQASM, QPY or JSON, may also be sent as it is.',
  )
  @Answers(201, 'The stored circuit.', storedCircuitSchema)
  async add(@Project() project: string, @BodyBytes() body: Uint8Array): Promise<StoredCircuit> {
    const { source, summary } = await this.reader.run('checkCircuit', body);
    const isStored = (): Promise<boolean> => this.store.circuits.has(project, source);
    await this.quotas.admitUpload(project, Buffer.byteLength(source), isStored);
    return this.store.circuits.add(project, source, summary);
  }

  @Get(':id')
  @Operation('getCircuit', 'Get a stored circuit')
  @Answers(200, 'The circuit.', storedCircuitSchema, { 'text/plain': QASM3 })
  @Refuses(404)
  async get(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: formatQuery }) { format }: z.infer<typeof formatQuery>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StoredCircuit | string> {
    const stored = await this.store.circuits.get(project, id);
    if (!stored) throw notFound('circuit', id);
    if (format === 'json') return stored;
    const text = await this.reader.run('circuitToQasm3', stored.circuit);
    void reply.type('text/plain; charset=utf-8');
    return text;
  }
}
