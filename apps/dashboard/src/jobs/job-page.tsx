import type { Job } from '@shotyard/client';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CircuitCard } from '../circuit/circuit-card.tsx';
import { Action, IndexChoice } from '../parts/controls.tsx';
import { saveFile } from '../parts/files.ts';
import { Contained, Loaded, Status } from '../parts/states.tsx';
import { ResultPlots } from '../results/result-plots.tsx';
import { ValueTable } from '../results/value-table.tsx';
import { link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';
import { JobRuns } from './job-runs.tsx';
import { JobSummary } from './job-summary.tsx';
import { isUnderWay } from './job-table.tsx';

function Heading({ job, onChange }: { job: Job; onChange: () => void }): VNode {
  const { id, status } = job;
  const change = isUnderWay(job) ? 'cancelJob' : 'retryJob';
  return (
    <div class="row">
      <h1>{job.program}</h1>
      <span role="status">
        <Status of={status} />
      </span>
      <code class="muted grow">{id}</code>
      {status !== 'completed' && (
        <Action run={(client) => client.call(change, { id }).then(onChange)}>
          {isUnderWay(job) ? 'Cancel' : 'Retry'}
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
    </div>
  );
}

/** The result and the circuit. Where there are PUBs, one choice picks both. */
function Work({ job }: { job: Job }): VNode {
  const { id, status, program } = job;
  const [index, setIndex] = useState(0);
  const circuit = useLoad(`${id} ${index}`, ({ client, signal }) =>
    client.call('getJobCircuit', { id, index }, { signal }),
  );
  const [count, setCount] = useState(0);
  if (circuit.value && circuit.value.count !== count) setCount(circuit.value.count);
  const outline = circuit.value?.outline ?? undefined;
  const hasPubs = ['sampler', 'estimator', 'executor'].includes(program);
  const choice = count > 1 && (
    <div class="row">
      <IndexChoice
        label={hasPubs ? 'PUB' : 'Circuit'}
        value={index}
        count={count}
        onChange={setIndex}
      />
    </div>
  );
  const isShaded = program === 'lightcone' && status === 'completed';
  return (
    <>
      {hasPubs && choice}
      {status === 'completed' && (
        <ResultPlots job={job} pub={hasPubs ? index : 0} circuit={circuit} />
      )}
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
