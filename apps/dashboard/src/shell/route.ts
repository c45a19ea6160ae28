import { useEffect, useState } from 'preact/hooks';

/** `#/jobs/ID?query`. The part after `#` is never sent, so the page works behind any proxy. */
export interface Route {
  readonly section: string;
  readonly id: string | undefined;
  readonly query: Record<string, string>;
}

type Query = Record<string, string | null | undefined>;

export function link(section: string, id?: string, query: Query = {}): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => !!entry[1]);
  const search = new URLSearchParams(given).toString();
  return `#/${section}${id ? `/${encodeURIComponent(id)}` : ''}${search ? `?${search}` : ''}`;
}

export function goTo(target: string): void {
  location.hash = target;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function currentRoute(): Route {
  const [, section, id, search] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/s.exec(location.hash)!;
  const query = Object.fromEntries(new URLSearchParams(search));
  return { section: section || 'jobs', id: decoded(id) || undefined, query };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const update = (): void => setRoute(currentRoute());
    addEventListener('hashchange', update);
    update();
    return () => removeEventListener('hashchange', update);
  }, []);
  return route;
}
