import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { CampaignList } from '../campaigns/campaign-list.tsx';
import { CampaignPage } from '../campaigns/campaign-page.tsx';
import { BackendList } from '../devices/backend-list.tsx';
import { DevicePage } from '../devices/device-page.tsx';
import { NewJob } from '../form/new-job.tsx';
import { JobList } from '../jobs/job-list.tsx';
import { JobPage } from '../jobs/job-page.tsx';
import { Usage } from '../operations/usage.tsx';
import { Workers } from '../operations/workers.tsx';
import { Contained, Empty } from '../parts/states.tsx';
import { link, useRoute, type Route } from './route.ts';
import { connect, SessionContext, useSession } from './session.ts';
import { SignIn } from './sign-in.tsx';
import { ThemeChoice } from './theme.tsx';

const KEY_STORED_AS = 'shotyard-key';

const SECTIONS = new Map<string, [title: string, page: (route: Route) => VNode]>([
  ['jobs', ['Jobs', ({ id, query }) => (id ? <JobPage id={id} /> : <JobList query={query} />)]],
  ['new', ['New job', ({ id }) => <NewJob from={id} />]],
  [
    'campaigns',
    [
      'Campaigns',
      ({ id, query }) => (id ? <CampaignPage id={id} /> : <CampaignList query={query} />),
    ],
  ],
  ['devices', ['Devices', ({ id }) => (id ? <DevicePage name={id} /> : <BackendList />)]],
  ['workers', ['Workers', () => <Workers />]],
  ['usage', ['Usage', ({ query }) => <Usage query={query} />]],
]);

function Frame(): VNode {
  const { signOut } = useSession();
  const route = useRoute();
  const [title, page] = SECTIONS.get(route.section) ?? [];
  const place = link(route.section, route.id);
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    document.title = `${title ?? 'Not found'} · Shotyard`;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [place]);
  return (
    <>
      <header class="top">
        <button class="skip" onClick={() => main.current?.focus()}>
          Skip to the page
        </button>
        <span class="brand">
          <img src="icon.svg" alt="" width="22" height="22" /> Shotyard
        </span>
        <nav aria-label="Sections">
          {[...SECTIONS].map(([section, [name]]) => (
            <a href={link(section)} aria-current={section === route.section ? 'page' : undefined}>
              {name}
            </a>
          ))}
          <a href="docs">API</a>
        </nav>
        <span class="row">
          <ThemeChoice />
          <button onClick={() => signOut()}>Sign out</button>
        </span>
      </header>
      <main ref={main} tabIndex={-1}>
        <Contained key={place}>
          {page?.(route) ?? (
            <Empty title="There is no such page">
              <a href={link('jobs')}>Go to the jobs</a>
            </Empty>
          )}
        </Contained>
      </main>
    </>
  );
}

export function App(): VNode {
  const [key, setKey] = useState(() => sessionStorage.getItem(KEY_STORED_AS));
  const [reason, setReason] = useState<string>();
  const signIn = (given: string): void => {
    sessionStorage.setItem(KEY_STORED_AS, given);
    setKey(given);
  };
  const signOut = (why?: string): void => {
    sessionStorage.removeItem(KEY_STORED_AS);
    setReason(why);
    setKey(null);
  };
  const session = useMemo(() => (key ? { client: connect(key), signOut } : undefined), [key]);
  if (!session) return <SignIn reason={reason} onKey={signIn} />;
  return (
    <SessionContext.Provider value={session}>
      <Frame />
    </SessionContext.Provider>
  );
}
