import { ConflictException, Get, Patch, Post, Query } from '@nestjs/common';
import {
  projectChangeSchema,
  projectListSchema,
  projectRequestSchema,
  projectSchema,
  quoted,
  usagePeriodSchema,
  usageReportSchema,
  type ProjectInfo,
  type UsagePeriod,
  type UsageReport,
} from '@shotyard/contracts';
import { Store, type Caller } from '@shotyard/store';
import { AdministratorsOnly } from '../http/access.ts';
import { TheCaller } from '../http/caller.ts';
import { expecting } from '../http/not-found.ts';
import { BodyBytes, Name } from '../http/parameters.ts';
import { parseSmallBody } from '../http/small-body.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';
import { ProjectSettings } from './project-settings.service.ts';
import { StorageGauge } from './storage-gauge.service.ts';

const maySee = ({ role, project }: Caller, name: string): boolean =>
  role === 'administrator' || project === name;

const found = expecting('project');

@Routes('projects')
export class ProjectsController {
  constructor(
    private readonly store: Store,
    private readonly settings: ProjectSettings,
    private readonly storage: StorageGauge,
  ) {}

  @Post()
  @AdministratorsOnly()
  @Operation('createProject', 'Make a project')
  @Takes(projectRequestSchema)
  @Answers(201, 'The project.', projectSchema)
  @Refuses(409)
  async create(@BodyBytes() body: Uint8Array): Promise<ProjectInfo> {
    const request = parseSmallBody(projectRequestSchema, body);
    const project = await this.store.projects.create(request);
    if (!project)
      throw new ConflictException(`The project ${quoted(request.name)} exists already.`);
    return project;
  }

  @Get()
  @Operation('listProjects', 'List projects')
  @Answers(200, "For an administrator all, by name; else the key's own.", projectListSchema)
  async list(@TheCaller() caller: Caller): Promise<{ items: ProjectInfo[] }> {
    return { items: (await this.store.projects.list()).filter(({ name }) => maySee(caller, name)) };
  }

  @Get(':name')
  @Operation('getProject', "Get a project's weight and limits")
  @Answers(200, 'The project.', projectSchema)
  @Refuses(404)
  async get(@TheCaller() caller: Caller, @Name() name: string): Promise<ProjectInfo> {
    return found(maySee(caller, name) ? await this.store.projects.get(name) : undefined, name);
  }

  @Patch(':name')
  @AdministratorsOnly()
  @Operation('changeProject', "Change a project's weight or limits")
  @Takes(projectChangeSchema)
  @Answers(200, 'The project.', projectSchema)
  @Refuses(404)
  async change(@Name() name: string, @BodyBytes() body: Uint8Array): Promise<ProjectInfo> {
    const change = parseSmallBody(projectChangeSchema, body);
    const project = await this.store.projects.change(name, change);
    this.settings.forget(name);
    return found(project, name);
  }

  @Get(':name/usage')
  @Operation('getUsage', "Report a project's usage")
  @Answers(200, "A month's usage by day, and what is queued and stored now.", usageReportSchema)
  @Refuses(404)
  async usage(
    @TheCaller() caller: Caller,
    @Name() name: string,
    @Query({ schema: usagePeriodSchema }) { month }: UsagePeriod,
  ): Promise<UsageReport> {
    await this.get(caller, name);
    const [used, queuedJobs, storageBytes] = await Promise.all([
      this.store.usage.ofMonth(name, month),
      this.store.projects.queuedJobs(name),
      this.storage.current(name),
    ]);
    return { project: name, ...used, queuedJobs, storageBytes };
  }
}
