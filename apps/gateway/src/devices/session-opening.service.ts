import { Inject, Injectable } from '@nestjs/common';
import {
  didYouMean,
  InputError,
  quoted,
  type Session,
  type SessionRequest,
} from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import { Store } from '@shotyard/store';
import { BACKENDS } from '../backends/backend-list.service.ts';

/** Makes a session, if its backend can have one. */
@Injectable()
export class SessionOpening {
  constructor(
    private readonly store: Store,
    @Inject(BACKENDS) private readonly backends: readonly Backend[],
  ) {}

  /** `exclusiveKey` is what the request called `exclusive`. */
  async open(
    project: string,
    request: SessionRequest,
    exclusiveKey = 'exclusive',
  ): Promise<Session> {
    const { backend, exclusive } = request;
    const local = this.backends.find(({ name }) => name === backend);
    if (local?.kind === 'device' && exclusive) {
      throw InputError.at([exclusiveKey], "A plugin's device cannot be reserved.");
    }
    const names = ['auto', ...this.backends.map(({ name }) => name)];
    names.push(...(await this.store.devices.names()));
    if (names.includes(backend)) return this.store.sessions.create(project, request);
    const message = `Unknown backend ${quoted(backend)}.${didYouMean(backend, names)}`;
    throw InputError.at(['backend'], message);
  }
}
