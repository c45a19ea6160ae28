import { NotFoundException, Param } from '@nestjs/common';
import { lookupTextSchema, quoted } from '@shotyard/contracts';

export const Name = (): ParameterDecorator => Param('name', { schema: lookupTextSchema });

export const RunId = (): ParameterDecorator => Param('run', { schema: lookupTextSchema });

export function foundDevice<Found>(found: Found | undefined, name: string): Found {
  if (!found) throw new NotFoundException(`There is no device ${quoted(name)}.`);
  return found;
}

export function foundRun<Found>(found: Found | undefined, id: string): Found {
  if (!found) throw new NotFoundException(`There is no run ${quoted(id)}.`);
  return found;
}

export function foundSession<Found>(found: Found | undefined, id: string): Found {
  if (!found) throw new NotFoundException(`There is no session ${quoted(id)}.`);
  return found;
}
