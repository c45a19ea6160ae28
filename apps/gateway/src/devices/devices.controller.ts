import { ConflictException, Delete, ForbiddenException, Get, Post, Query } from '@nestjs/common';
import {
  calibrationPageSchema,
  deviceListSchema,
  deviceSchema,
  pagingSchema,
  type CalibrationPage,
  type Device,
  type Paging,
} from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import { Store, type Caller } from '@shotyard/store';
import { AdministratorsOnly, ForAgents } from '../http/access.ts';
import { TheCaller } from '../http/caller.ts';
import { Name } from '../http/parameters.ts';
import { Answers, Operation, Refuses, Routes } from '../openapi/decorators.ts';
import { foundDevice } from './device-lookup.ts';

@Routes('devices')
export class DevicesController {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
  ) {}

  @Get()
  @Operation('listDevices', 'List the devices', 'Those of labs and of vendors.')
  @Answers(200, 'Every device, with its target, calibration and state.', deviceListSchema)
  async list(): Promise<{ items: Device[] }> {
    return { items: await this.store.devices.list() };
  }

  @Get(':name')
  @Operation('getDevice', 'Describe a device')
  @Answers(200, 'The device.', deviceSchema)
  @Refuses(404)
  async get(@Name() name: string): Promise<Device> {
    return foundDevice(await this.store.devices.get(name), name);
  }

  @Get(':name/calibrations')
  @Operation('listCalibrations', "List a device's calibrations")
  @Answers(200, 'A page of those that it has published, newest first.', calibrationPageSchema)
  @Refuses(404)
  async calibrations(
    @Name() name: string,
    @Query({ schema: pagingSchema }) paging: Paging,
  ): Promise<CalibrationPage> {
    foundDevice(await this.store.devices.holder(name), name);
    return this.store.devices.calibrations(name, paging);
  }

  @Post(':name/pause')
  @ForAgents()
  @Operation(
    'pauseDevice',
    'Pause a device',
    'The run that it is at finishes. Jobs go on queueing.',
  )
  @Answers(200, 'The device.', deviceSchema)
  @Refuses(404)
  pause(@TheCaller() caller: Caller, @Name() name: string): Promise<Device> {
    return this.#setPaused(caller, name, true);
  }

  @Post(':name/resume')
  @ForAgents()
  @Operation('resumeDevice', 'Resume a device')
  @Answers(200, 'The device.', deviceSchema)
  @Refuses(404)
  resume(@TheCaller() caller: Caller, @Name() name: string): Promise<Device> {
    return this.#setPaused(caller, name, false);
  }

  @Delete(':name')
  @AdministratorsOnly()
  @Operation('deleteDevice', 'Remove a device', 'The runs and calibrations of its jobs stay.')
  @Answers(204, 'The device is gone.')
  @Refuses(404, 409)
  async delete(@Name() name: string): Promise<void> {
    if (foundDevice(await this.store.devices.holder(name), name).online) {
      throw new ConflictException('The device is online. Stop its agent or its provider first.');
    }
    if (!(await this.store.devices.delete(name))) {
      throw new ConflictException(
        'The device has unfinished jobs. Cancel them first, each with a key of its own project.',
      );
    }
  }

  async #setPaused({ project, role }: Caller, name: string, paused: boolean): Promise<Device> {
    const holder = foundDevice(await this.store.devices.holder(name), name);
    if (role !== 'administrator' && holder.project !== project) {
      throw new ForbiddenException("The device was not registered by this key's project.");
    }
    await this.store.devices.setPaused(name, paused);
    this.scheduler.log.info({ device: name }, `A device was ${paused ? 'paused' : 'resumed'}`);
    return this.get(name);
  }
}
