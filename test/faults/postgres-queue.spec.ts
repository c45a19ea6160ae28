import { describe } from 'vitest';
import { tryFaults } from './trial.ts';

describe('a fleet with its queue on Postgres', () => tryFaults('Postgres'));
