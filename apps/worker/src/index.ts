import 'reflect-metadata';
import { Module, type INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { WORKER_SETTINGS, WorkerService, type WorkerSettings } from './worker.service.ts';

@Module({ providers: [WorkerService] })
class WorkerModule {}

/** Resolves once the worker takes steps. `close` stops it. */
export function startWorker(settings: WorkerSettings): Promise<INestApplicationContext> {
  return NestFactory.createApplicationContext(
    { module: WorkerModule, providers: [{ provide: WORKER_SETTINGS, useValue: settings }] },
    { logger: false, abortOnError: false },
  );
}
