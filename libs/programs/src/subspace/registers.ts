import { InputError, quoted } from '@shotyard/contracts';

/** Where the bits of the named register, or else of all, lie in a shot. */
export function registerBits(
  registers: readonly { readonly name: string; readonly size: number }[],
  wanted: string | undefined,
): { from: number; size: number } {
  let from = 0;
  for (const { name, size } of registers) {
    if (name === wanted) return { from, size };
    from += size;
  }
  if (wanted === undefined) return { from: 0, size: from };
  const names = registers.map(({ name }) => quoted(name)).join(', ');
  throw InputError.at(
    ['input', 'register'],
    `There is no register ${quoted(wanted)}, only ${names}.`,
  );
}
