import { expecting } from '../http/not-found.ts';

export const foundDevice = expecting('device');
export const foundRun = expecting('run');
export const foundSession = expecting('session');
