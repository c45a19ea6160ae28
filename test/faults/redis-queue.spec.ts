import { describe } from 'vitest';
import { hasRedis } from '../support/servers.ts';
import { tryFaults } from './trial.ts';

describe.skipIf(!hasRedis())('a fleet with its queue on Redis', () => tryFaults('Redis'));
