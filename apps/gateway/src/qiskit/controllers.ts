import { AccountController } from './account.controller.ts';
import { QiskitBackendsController } from './backends/backends.controller.ts';
import { QiskitJobsController } from './jobs/jobs.controller.ts';
import { QiskitOutputController } from './jobs/output.controller.ts';
import { QiskitSessionsController } from './sessions.controller.ts';

export const QISKIT_CONTROLLERS = [
  AccountController,
  QiskitBackendsController,
  QiskitJobsController,
  QiskitOutputController,
  QiskitSessionsController,
];
