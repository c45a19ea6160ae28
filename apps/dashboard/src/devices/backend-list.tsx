import type { Backend } from '@shotyard/client';
import type { VNode } from 'preact';
import { Card, Table } from '../parts/layout.tsx';
import { Empty, Loaded, Status } from '../parts/states.tsx';
import { whole } from '../parts/text.tsx';
import { link } from '../shell/route.ts';
import { useLoad } from '../shell/use-load.ts';

const COMMON_COLUMNS = {
  State: ({ state }: Backend) => <Status of={state} />,
  Qubits: ({ limits }: Backend) => whole(limits.maxQubits),
  Queue: ({ name, queueLength }: Backend) => (
    <a href={link('jobs', undefined, { backend: name })}>{whole(queueLength)}</a>
  ),
  Description: ({ description }: Backend) => description,
};

export function BackendList(): VNode {
  const lists = useLoad(
    '',
    async ({ client, signal }) => {
      const [backends, devices] = await Promise.all([
        client.call('listBackends', {}, { signal }),
        client.call('listDevices', {}, { signal }),
      ]);
      const names = new Set(devices.items.map(({ name }) => name));
      return {
        devices: backends.items.filter(({ name }) => names.has(name)),
        others: backends.items.filter(({ name }) => !names.has(name)),
      };
    },
    () => 5000,
  );
  return (
    <>
      <h1>Devices</h1>
      <Loaded load={lists}>
        {({ devices, others }) => (
          <>
            <section class="card">
              {devices.length === 0 ? (
                <Empty title="No device is connected">
                  To try one, run <code>shotyard agent examples/lab/emulated.yaml</code>.
                </Empty>
              ) : (
                <Table
                  label="Devices"
                  rows={devices}
                  keyOf={({ name }) => name}
                  columns={{
                    Device: ({ name }) => <a href={link('devices', name)}>{name}</a>,
                    ...COMMON_COLUMNS,
                  }}
                />
              )}
            </section>
            <Card title="Simulators and plugins">
              <Table
                label="Simulators and plugins"
                rows={others}
                keyOf={({ name }) => name}
                columns={{
                  Backend: ({ name }) => <span class="whole">{name}</span>,
                  ...COMMON_COLUMNS,
                  Kernel: ({ kernel }) => kernel,
                }}
              />
            </Card>
          </>
        )}
      </Loaded>
    </>
  );
}
