import { PayloadTooLargeException } from '@nestjs/common';
import { parseInput } from '@shotyard/contracts';
import { decodeText, parseJson } from '@shotyard/formats';
import type { ZodType } from 'zod';

const LONGEST_BODY = 4096;

/** For a body of a few settings, which is read on the event loop. */
export function parseSmallBody<T>(schema: ZodType<T>, body: Uint8Array, most = LONGEST_BODY): T {
  if (body.length > most) {
    throw new PayloadTooLargeException(`This body may have at most ${most} bytes.`);
  }
  return parseInput(schema, parseJson(decodeText(body)));
}
