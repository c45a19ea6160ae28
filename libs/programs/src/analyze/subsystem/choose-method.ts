import { InputError, type Path } from '@shotyard/contracts';

export type Method = 'direct' | 'batch-shadows';

/**
 * Those of the methods that the quantity allows and the data can serve, the better first.
 * `obstacles` says what rules each of them out.
 */
export function possibleMethods(
  { method, batches, path }: { method?: Method; batches?: number; path: Path },
  obstacles: Record<Method, string | undefined>,
): Method[] {
  if (method === 'direct' && batches)
    throw InputError.at([...path, 'batches'], 'The direct method has no batches.');
  const allowed: Method[] = method
    ? [method]
    : batches
      ? ['batch-shadows']
      : ['direct', 'batch-shadows'];
  const possible = allowed.filter((one) => !obstacles[one]);
  if (possible.length > 0) return possible;
  throw InputError.at(path, [...new Set(allowed.map((one) => obstacles[one]))].join(' '));
}
