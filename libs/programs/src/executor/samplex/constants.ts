import { unitarityError } from '@shotyard/linalg';
import type { Assembly, Register } from './assembly.ts';
import { isClifford } from './euler-angles.ts';
import type { Fields } from './fields.ts';
import { C1, GROUPS, PAULI, U2, Z2 } from './groups.ts';

const GROUPS_BY_ID = { V0: PAULI, V1: U2, V2: Z2, V3: C1 };
const UNITARITY = 1e-8;

/** A register that is written out in the samplex. Version 1 of a basis change names its type. */
export function readConstant(stored: Fields, assembly: Assembly): Register {
  const group = stored.keys.includes('id')
    ? stored.choice('id', GROUPS_BY_ID, 'type of register')
    : stored.choice('type', GROUPS, 'type of register');
  const { shape, values, isComplex } = stored.array('array');
  const [size, ...rest] = shape;
  if (rest.join() !== (group === U2 ? '1,2,2' : '1') || isComplex !== (group === U2)) {
    throw stored.error(`The array must hold one ${group.name} gate for each qubit.`);
  }
  if (group !== U2) stored.below(values, group.order, 'array');
  for (let at = 0; group === U2 && at < size; at++) {
    const error = unitarityError({ rows: 2, cols: 2, data: values.subarray(8 * at, 8 * at + 8) });
    if (!(error <= UNITARITY)) throw stored.error(`Gate ${at} is not unitary.`);
    assembly.isClifford &&= isClifford(values, at);
  }
  return { group, size, gates: values };
}
