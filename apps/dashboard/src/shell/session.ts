import { ApiError, Client } from '@shotyard/client';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';

export interface Session {
  readonly client: Client;
  readonly signOut: (reason?: string) => void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = (): Session => useContext(SessionContext)!;

/** Pages show an outage at once, and look again by themselves. */
export const connect = (key: string): Client =>
  new Client({ url: new URL('.', location.href).href, key, retrySeconds: 0 });

export const statusOf = (error: unknown): number | undefined =>
  error instanceof ApiError ? error.problem.status : undefined;
