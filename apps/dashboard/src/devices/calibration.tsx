import type { DeviceCalibration } from '@shotyard/client';
import type { VNode } from 'preact';
import { Table } from '../parts/layout.tsx';
import { duration, rounded, whole } from '../parts/text.tsx';
import { Figure } from '../plots/figure.tsx';

const MOST_ROWS = 1000;

const time = (seconds?: number): string => (seconds === undefined ? '' : duration(seconds));
const chance = (value?: number): string => (value === undefined ? '' : rounded(value, 3));
const cut = ({ length }: unknown[]): string | false =>
  length > MOST_ROWS && `These are the first ${whole(MOST_ROWS)} of ${whole(length)}.`;

export function Calibration({ qubits: given = [], gates = [] }: DeviceCalibration): VNode {
  const qubits = given.map((figures, qubit) => ({ qubit, ...figures }));
  const worstFirst = gates.toSorted((a, b) => (b.error ?? 0) - (a.error ?? 0));
  return (
    <div class="columns">
      {qubits.length > 0 && (
        <Figure title="Qubits" rows={qubits} caption={cut(qubits)}>
          <Table
            label="Calibration of the qubits"
            rows={qubits.slice(0, MOST_ROWS)}
            columns={{
              Qubit: ({ qubit }) => qubit,
              T1: ({ t1 }) => time(t1),
              T2: ({ t2 }) => time(t2),
              '0 read as 1': ({ flip0 }) => chance(flip0),
              '1 read as 0': ({ flip1 }) => chance(flip1),
              Readout: ({ readoutSeconds }) => time(readoutSeconds),
            }}
          />
        </Figure>
      )}
      {gates.length > 0 && (
        <Figure title="Gates, worst first" rows={worstFirst} caption={cut(gates)}>
          <Table
            label="Calibration of the gates"
            rows={worstFirst.slice(0, MOST_ROWS)}
            columns={{
              Gate: ({ gate }) => gate,
              Qubits: (each) => each.qubits.join(', '),
              Error: ({ error }) => chance(error),
              Time: ({ seconds }) => time(seconds),
            }}
          />
        </Figure>
      )}
    </div>
  );
}
