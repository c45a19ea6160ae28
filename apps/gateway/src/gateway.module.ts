import { Module, type DynamicModule } from '@nestjs/common';
import { loadInstalled } from '@shotyard/programs';
import { Scheduler } from '@shotyard/scheduler';
import { Store } from '@shotyard/store';
import { BackendList, BACKENDS } from './backends/backend-list.service.ts';
import { BackendsController } from './backends/backends.controller.ts';
import { Fleet } from './backends/fleet.service.ts';
import { CampaignSubmission } from './campaigns/campaign-submission.service.ts';
import { CampaignTable } from './campaigns/campaign-table.service.ts';
import { CampaignsController } from './campaigns/campaigns.controller.ts';
import { CircuitsController } from './circuits/circuits.controller.ts';
import { DatasetsController } from './datasets/datasets.controller.ts';
import { DatasetDownloads } from './datasets/downloads.service.ts';
import { AgentsController } from './devices/agents.controller.ts';
import { Agents } from './devices/agents.service.ts';
import { DevicesController } from './devices/devices.controller.ts';
import { RunsController } from './devices/runs.controller.ts';
import { SessionsController } from './devices/sessions.controller.ts';
import { SessionOpening } from './devices/session-opening.service.ts';
import { HealthController } from './health.controller.ts';
import { Credentials } from './http/credentials.ts';
import { OpenRequests } from './http/open-requests.ts';
import { DocumentsController } from './jobs/documents.controller.ts';
import { EventsController } from './jobs/events.controller.ts';
import { JobsController } from './jobs/jobs.controller.ts';
import { ResultsController } from './jobs/results.controller.ts';
import { Submission } from './jobs/submission.service.ts';
import { KeysController } from './keys/keys.controller.ts';
import { MetricsController } from './operations/metrics.controller.ts';
import { Metrics } from './operations/metrics.service.ts';
import { WorkersController } from './operations/workers.controller.ts';
import { ProjectSettings } from './projects/project-settings.service.ts';
import { ProjectsController } from './projects/projects.controller.ts';
import { Quotas } from './projects/quotas.service.ts';
import { RateLimiter } from './projects/rate-limiter.service.ts';
import { StorageGauge } from './projects/storage-gauge.service.ts';
import { QISKIT_CONTROLLERS } from './qiskit/controllers.ts';
import { Resends } from './qiskit/resends.service.ts';
import { Reader } from './reading/reader.service.ts';

@Module({
  controllers: [
    JobsController,
    DocumentsController,
    ResultsController,
    EventsController,
    RunsController,
    CampaignsController,
    CircuitsController,
    DatasetsController,
    BackendsController,
    DevicesController,
    AgentsController,
    SessionsController,
    ProjectsController,
    KeysController,
    WorkersController,
    MetricsController,
    HealthController,
    ...QISKIT_CONTROLLERS,
  ],
  providers: [
    { provide: BACKENDS, useFactory: async () => (await loadInstalled()).backends },
    Agents,
    BackendList,
    CampaignSubmission,
    CampaignTable,
    DatasetDownloads,
    Fleet,
    Metrics,
    OpenRequests,
    ProjectSettings,
    Quotas,
    RateLimiter,
    Reader,
    Resends,
    SessionOpening,
    StorageGauge,
    Submission,
  ],
})
export class GatewayModule {
  /** The scheduler and its store belong to the caller, who may share them with a worker. */
  static on(scheduler: Scheduler, adminKey: string): DynamicModule {
    const providers = [
      { provide: Scheduler, useValue: scheduler },
      { provide: Store, useValue: scheduler.store },
      { provide: Credentials, useValue: new Credentials(scheduler.store, adminKey) },
    ];
    return { module: GatewayModule, providers };
  }
}
