import type { Job, JobOutline, ProgramName, Result } from '@shotyard/client';
import { formatBytes } from '@shotyard/contracts/portable';
import type { VNode } from 'preact';
import { Contained, Loaded, Notice } from '../parts/states.tsx';
import type { Load } from '../shell/use-load.ts';
import { Backpropagation } from './backpropagation.tsx';
import { Compilation } from './compilation.tsx';
import { Estimates } from './estimates.tsx';
import { Expectations } from './expectations.tsx';
import { HeavyOutputs } from './heavy-outputs.tsx';
import { Histogram } from './histogram.tsx';
import { Kernel } from './kernel.tsx';
import { LightCone } from './light-cone.tsx';
import { LowestState } from './lowest-state.tsx';
import { MOST_JSON_BYTES, useJson, type Subject, type ViewProps } from './view.ts';

/** A program that is not here has its table alone. */
const VIEWS: { [Name in ProgramName]?: (props: ViewProps<Name>) => VNode | null } = {
  estimator: Expectations,
  shadows: Estimates,
  povm: Estimates,
  randomized: Estimates,
  analyze: Estimates,
  obp: Backpropagation,
  lightcone: LightCone,
  'quantum-volume': HeavyOutputs,
  subspace: LowestState,
  classifier: Kernel,
  compile: Compilation,
};

type View = (props: Subject & { result: Result }) => VNode | null;

interface Props {
  readonly job: Job;
  readonly pub: number;
  readonly circuit: Load<JobOutline>;
}

const isSettled = ({ value, error }: Load<unknown>): boolean => (value ?? error) !== undefined;

function FromJson({ job, pub, circuit, View }: Props & { View: View }): VNode {
  const whole = useJson<Result>('getJobResult', job);
  const tooLarge = `A result of over ${formatBytes(MOST_JSON_BYTES)} is not plotted. Download it below.`;
  return (
    <Loaded load={whole}>
      {(result) => {
        if (!result) return <Notice tone="warn">{tooLarge}</Notice>;
        const outline = circuit.value?.outline ?? undefined;
        return isSettled(circuit) && <View key={pub} {...{ job, pub, outline, result }} />;
      }}
    </Loaded>
  );
}

export function ResultPlots(props: Props): VNode {
  const { job, pub, circuit } = props;
  const View = VIEWS[job.program as ProgramName] as View | undefined;
  const hasCounts = job.program === 'sampler' || job.program === 'executor';
  return (
    <Contained>
      {View && <FromJson {...props} View={View} />}
      {hasCounts && (
        <Histogram key={pub} job={job} pub={pub} outline={circuit.value?.outline ?? undefined} />
      )}
    </Contained>
  );
}
