import { applyDecorators, Controller, HttpCode } from '@nestjs/common';
import {
  ApiBearerAuth,
  ApiBody,
  ApiConsumes,
  ApiOperation,
  ApiResponse,
  ApiTags,
} from '@nestjs/swagger';
import { LIMITS, problemSchema, type Problem } from '@shotyard/contracts';
import type { ZodType } from 'zod';
import { problem, tooLarge } from '../http/problems.ts';
import { referTo } from './components.ts';

const wrongKey = { path: 'sead', message: 'Unknown key. Did you mean "seed"?' };
const TOO_LARGE = tooLarge(LIMITS.bodyBytes);
const TOO_FAST = 'The key is over its limit of 600 a minute. Try again in 1 s.';

const REFUSALS = {
  400: ['Bad input.', problem(400, `sead: ${wrongKey.message}`, [wrongKey])],
  401: ['No valid API key.', problem(401, 'The API key is unknown or has been revoked.')],
  403: ["The key's role or a quota forbids it.", problem(403, "A reader's key may only read.")],
  404: ["No such thing in the key's project.", problem(404, 'There is no job "1f3a".')],
  409: ['Not possible in the present state.', problem(409, 'The job is running, not completed.')],
  413: ['Too large.', problem(413, TOO_LARGE, [{ path: '', message: TOO_LARGE }])],
  429: [
    'Over the rate limit or a quota. `Retry-After` says how many seconds to wait.',
    { ...problem(429, TOO_FAST), limit: 'maxRequestsPerMinute' },
  ],
  503: ['Try again shortly.', problem(503, 'The database is out of reach. Try again shortly.')],
} satisfies Record<number, [string, Problem]>;

export function Refuses(...statuses: (keyof typeof REFUSALS)[]): MethodDecorator & ClassDecorator {
  const schema = referTo(problemSchema, 'output');
  return applyDecorators(
    ...statuses.map((status) => {
      const [description, example] = REFUSALS[status];
      const content = { 'application/problem+json': { schema, example } };
      return ApiResponse({ status, description, content });
    }),
  );
}

/** A controller under /v1, where every route needs a key. */
export function Routes(name: string): ClassDecorator {
  return applyDecorators(
    Controller(`v1/${name}`),
    ApiTags(name),
    ApiBearerAuth(),
    Refuses(400, 401, 403, 429, 503),
  );
}

export function Operation(
  operationId: string,
  summary: string,
  description?: string,
): MethodDecorator {
  return ApiOperation({ operationId, summary, description });
}

/** `others` has the media types besides JSON. */
export function Answers(
  status: number,
  description: string,
  schema?: ZodType,
  others?: Record<string, object>,
): MethodDecorator {
  const json = schema && { 'application/json': { schema: referTo(schema, 'output') } };
  const content = (json ?? others) && { ...json, ...others };
  return applyDecorators(HttpCode(status), ApiResponse({ status, description, content }));
}

export function Takes(schema: ZodType, description?: string): MethodDecorator {
  return applyDecorators(
    ApiBody({ required: true, description, schema: referTo(schema, 'input') }),
    Refuses(413),
  );
}

export function TakesFile(description: string): MethodDecorator {
  return applyDecorators(
    ApiConsumes('application/octet-stream'),
    ApiBody({ required: true, description, schema: { type: 'string', format: 'binary' } }),
    Refuses(413),
  );
}
