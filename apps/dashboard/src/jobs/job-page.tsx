import type { Job, JobOutline } from '@shotyard/client';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CircuitCard } from '../circuit/circuit-card.tsx';
import { Action, IndexChoice } from '../parts/controls.tsx';
import { saveFile } from '../parts/files.ts';
import { Contained, Loaded, Status } from '../parts/states.tsx';
import { ResultPlots } from '../results/result-plots.tsx';
import { ValueTable } from '../results/value-table.tsx';
import { link } from '../shell/route.ts';
import { useLoad, type Load } from '../shell/use-load.ts';
import { JobRuns } from './job-runs.tsx';
import { JobSummary } from './job-summary.tsx';
import { isUnderWay } from './job-table.tsx';

function Heading({ job, onChange }: { job: Job; onChange: () => void }): VNode {
  const { id, status } = job;
  return (
    <div class="row">
      <h1>{job.program}</h1>
      <span role="status">
        <Status of={status} />
      </span>
      <code class="muted grow">{id}</code>
      {isUnderWay(job) && (
        <Action key="cancel" run={(client) => client.call('cancelJob', { id }).then(onChange)}>
          Cancel
        </Action>
      )}
      <a class="button" href={link('new', id)}>
        Edit a copy
      </a>
      <Action
        run={async (client) =>
          saveFile(`${id}-job.json`, await client.download('getJobDocument', { id }))
        }
      >
        Download the job
      </Action>
      {/* It is never where Cancel was, since it may spend shots. */}
      {(status === 'failed' || status === 'cancelled') && (
        <Action key="retry" run={(client) => client.call('retryJob', { id }).then(onChange)}>
          Retry
        </Action>
      )}
    </div>
  );
}

function useCircuit({ id }: Job, index: number): Load<JobOutline> {
  return useLoad(`${id} ${index}`, ({ client, signal }) =>
    client.call('getJobOutline', { id, index }, { signal }),
  );
}

/** Where there are PUBs, one choice picks both the result and the circuit. */
function Work({ job }: { job: Job }): VNode {
  const { status, program } = job;
  const [index, setIndex] = useState(0);
  const circuit = useCircuit(job, index);
  const [first, setFirst] = useState<JobOutline>();
  if (index === 0 && circuit.value && !first) setFirst(circuit.value);
  const outline = circuit.value?.outline;
  const hasPubs = ['sampler', 'estimator', 'executor'].includes(program);
  const choice = first && first.count > 1 && (
    <div class="row">
      <IndexChoice
        label={hasPubs ? 'PUB' : 'Circuit'}
        value={index}
        count={first.count}
        onChange={setIndex}
      />
    </div>
  );
  const isShaded = program === 'lightcone' && status === 'completed';
  const ofResult = hasPubs
    ? { pub: index, circuit }
    : { pub: 0, circuit: { ...circuit, value: first } };
  return (
    <>
      {hasPubs && choice}
      {status === 'completed' && <ResultPlots job={job} {...ofResult} />}
      {!hasPubs && choice}
      <Contained key={index}>
        <Loaded load={circuit}>
          {() => outline && !isShaded && <CircuitCard outline={outline} />}
        </Loaded>
      </Contained>
      {status === 'completed' && <ValueTable job={job} />}
    </>
  );
}

export function JobPage({ id }: { id: string }): VNode {
  const followed = useLoad<Job>(id, ({ client, signal }, show) =>
    client.wait(id, { signal, onProgress: show }),
  );
  return (
    <Loaded load={followed}>
      {(job) => (
        <>
          <Heading job={job} onChange={followed.reload} />
          <JobSummary job={job} />
          <Work job={job} />
          <JobRuns job={job} />
        </>
      )}
    </Loaded>
  );
}
