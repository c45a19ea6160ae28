import type { Dataset, Estimate, Quantity } from '@shotyard/client';
import type { VNode } from 'preact';
import { Loaded, Notice } from '../parts/states.tsx';
import { Curves, type Point } from '../plots/curves.tsx';
import { otherErrors } from '../plots/other-errors.ts';
import { statusOf } from '../shell/session.ts';
import { useLoad } from '../shell/use-load.ts';
import { BlochVectors } from './bloch-vectors.tsx';
import { distinctNames, quantityName } from './names.ts';
import { SweepCurves } from './sweep-curves.tsx';
import { describePoint } from './sweep.ts';
import { useJson, type ViewProps } from './view.ts';

type Props = ViewProps<'shadows' | 'povm' | 'randomized' | 'analyze'>;

interface Answer extends Estimate {
  readonly value: number;
  readonly quantity: Quantity;
  readonly name: string;
  readonly point: number;
}

const BY_SIZE = {
  renyi: ['Entropy against subsystem size', 'Rényi entropy (bits)'],
  purity: ['Purity against subsystem size', 'purity'],
};

function bySize(
  answers: Answer[],
  type: string,
  { outline }: Props,
  width: number | undefined,
): Point[] {
  const isSweep = answers.some(({ point }) => point > 0);
  return answers.flatMap(({ quantity, name, point, value, stderr }) => {
    if (quantity.type !== type) return [];
    const size = ('qubits' in quantity && quantity.qubits?.length) || width;
    const order = 'order' in quantity && `order ${quantity.order}`;
    const method = 'method' in quantity && quantity.method;
    const correction = 'calibration' in quantity && 'calibrated';
    const place = isSweep && (describePoint(outline, point) || `point ${point}`);
    const series = [order, method, correction, place].filter(Boolean).join('; ');
    return size ? { series, x: size, y: value, error: stderr, name } : [];
  });
}

function Answers(props: Props & { quantities: Quantity[]; dataset: Dataset | null }): VNode {
  const { result, outline, quantities, dataset } = props;
  const names = distinctNames(quantities.map(quantityName));
  const answers = result.estimates.flatMap((estimate, at) => {
    const [point, i] = [Math.floor(at / quantities.length), at % quantities.length];
    const { value } = estimate;
    return value === null
      ? []
      : { ...estimate, value, quantity: quantities[i], name: names[i], point };
  });
  const sized = Object.entries(BY_SIZE)
    .map(([type, [title, y]]) => ({
      type,
      title,
      y,
      points: bySize(answers, type, props, dataset?.numQubits),
    }))
    .filter(({ points }) => new Set(points.map(({ x }) => x)).size > 1);
  const isSweep = result.estimates.length > quantities.length;
  // Without its dataset, the size of the whole system is unknown, and a curve may lack a value.
  const rest = answers
    .filter(({ type }) => isSweep || !dataset || !sized.some((each) => each.type === type))
    .map((answer) => ({ ...answer, error: answer.stderr }));
  const caption = otherErrors([result]);
  const missing = result.estimates.length - answers.length;
  return (
    <>
      {missing > 0 && (
        <Notice tone="warn">
          These data give no value for {missing} of the quantities. The table says why.
        </Notice>
      )}
      {sized.map(({ title, y, points }) => (
        <Curves title={title} points={points} x="qubits in the subsystem" y={y} caption={caption} />
      ))}
      {rest.length > 0 && (
        <SweepCurves title="Estimates" values={rest} outline={outline} caption={caption} />
      )}
    </>
  );
}

export function Estimates(props: Props): VNode {
  const { job, result } = props;
  const document = useJson<{ input: { dataset?: string; estimate?: Quantity[] } }>(
    'getJobDocument',
    job,
  );
  const id = 'dataset' in result ? result.dataset : document.value?.input.dataset;
  const dataset = useLoad<Dataset | null>(id ?? '', async ({ client, signal }) => {
    try {
      return id ? await client.call('getDataset', { id }, { signal }) : null;
    } catch (error) {
      // A job outlasts its dataset.
      if (statusOf(error) === 404) return null;
      throw error;
    }
  });
  return (
    <Loaded load={document}>
      {(given) => (
        <Loaded load={dataset}>
          {(found) => (
            <>
              {given && (
                <Answers {...props} quantities={given.input.estimate ?? []} dataset={found} />
              )}
              {found && <BlochVectors dataset={found} />}
            </>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}
