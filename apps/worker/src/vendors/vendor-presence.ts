import { messageOf, withoutSecrets } from '@shotyard/contracts';
import type { ProviderDevice } from '@shotyard/providers';
import { repeat } from '@shotyard/scheduler';
import { HEARTBEAT_SECONDS, type Store } from '@shotyard/store';
import type { Logger } from 'pino';

const DESCRIBE_MS = 300_000;
const RETRY_MS = 30_000;

/**
 * Publishes a vendor's machine and its calibration, and keeps it online while the vendor says that it
 * is. Resolves after the first try, with the function that stops it.
 */
export async function keepPresent(
  store: Store,
  { name, vendor, provider }: ProviderDevice,
  log: Logger,
): Promise<() => void> {
  let isOnline = false;
  let describeAt = 0;
  const complain = (error: unknown): void =>
    log.error(
      { device: name, error: withoutSecrets(messageOf(error)) },
      'Cannot describe a device',
    );
  const touch = async (): Promise<void> => {
    if (isOnline) await store.devices.touch(name);
  };
  const describe = async (): Promise<void> => {
    if (Date.now() < describeAt) return;
    describeAt = Date.now() + RETRY_MS;
    try {
      const { device, online } = await provider.describe();
      const other = await store.devices.publish(name, { provider: vendor }, device);
      if (other) throw new Error(`Its name belongs to a device of ${other.provider}.`);
      isOnline = online;
      if (online) describeAt = Date.now() + DESCRIBE_MS;
    } catch (error) {
      isOnline = false;
      throw error;
    }
    await touch();
  };
  await describe().catch(complain);
  const stops = [
    repeat(1000 * HEARTBEAT_SECONDS, describe, complain),
    repeat(1000 * HEARTBEAT_SECONDS, touch, () => undefined),
  ];
  return () => stops.forEach((stop) => stop());
}
