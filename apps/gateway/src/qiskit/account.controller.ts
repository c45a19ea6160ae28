import { Get, Header, HttpCode, Post, Req, Res } from '@nestjs/common';
import { InputError } from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { OnlyReads, Open } from '../http/access.ts';
import { Project } from '../http/caller.ts';
import { Credentials, TOKEN_SECONDS } from '../http/credentials.ts';
import { BodyBytes } from '../http/parameters.ts';
import { ProjectSettings } from '../projects/project-settings.service.ts';
import { QiskitRoutes } from './qiskit-routes.ts';
import { Resends } from './resends.service.ts';

/** Given an id that starts with `crn:`, the client would make an IBM host name of our address. */
const INSTANCE = 'shotyard';
const GRANT = 'urn:ibm:params:oauth:grant-type:apikey';

/** An `onRoute` hook. Anybody may send a body to an open route, so it must be small. */
export function limitOpenBodies(route: RouteOptions): void {
  if (route.config && 'open' in route.config) route.bodyLimit = 4096;
}

/** What the client asks of IBM Cloud before it comes to jobs. A key has one instance: its project. */
@QiskitRoutes()
export class AccountController {
  constructor(
    private readonly store: Store,
    private readonly credentials: Credentials,
    private readonly settings: ProjectSettings,
    private readonly resends: Resends,
  ) {}

  /** No rate limit applies: after one refusal, the client stalls for a minute at each request. */
  @Post('identity/token')
  @Open()
  @HttpCode(200)
  @Header('cache-control', 'no-store')
  async token(@BodyBytes() body: Uint8Array): Promise<object> {
    const form = new URLSearchParams(Buffer.from(body).toString());
    if (form.get('grant_type') !== GRANT) throw InputError.at(['grant_type'], `Must be ${GRANT}.`);
    const key = await this.credentials.ofKey(form.get('apikey') ?? '');
    const now = Math.floor(Date.now() / 1000);
    return {
      access_token: await this.credentials.tokenFor(key, now),
      token_type: 'Bearer',
      expires_in: TOKEN_SECONDS,
      expiration: now + TOKEN_SECONDS,
    };
  }

  @Post('v3/resources/search')
  @OnlyReads()
  @HttpCode(200)
  instances(@Project() project: string): object {
    const names = { crn: INSTANCE, name: INSTANCE, service_plan_unique_id: INSTANCE };
    return { items: [{ ...names, tags: [], doc: { extensions: { project } } }] };
  }

  @Get(`catalog/${INSTANCE}`)
  plan(): object {
    return {
      overview_ui: { en: { display_name: 'Shotyard' } },
      metadata: { pricing: { type: 'free' } },
    };
  }

  /** It never says `usage_limit_reached`, for which the client would send its user to IBM's site. */
  @Get('api/v1/instances/usage')
  async usage(
    @Project() project: string,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    const [used, limits] = await Promise.all([
      this.store.usage.ofMonth(project),
      this.settings.of(project),
    ]);
    await this.resends.usageAsked(request, reply);
    return {
      instance_id: INSTANCE,
      usage_consumed_seconds: used.computeSeconds,
      usage_limit_seconds: limits?.maxComputeSeconds ?? undefined,
    };
  }
}
