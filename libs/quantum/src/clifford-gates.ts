/** What each gate makes of X and of Z on its first qubit, and then on its second. */
export const CLIFFORD_GATES: ReadonlyMap<string, readonly (readonly string[])[]> = new Map(
  Object.entries({
    id: [['X', 'Z']],
    x: [['X', '-Z']],
    y: [['-X', '-Z']],
    z: [['-X', 'Z']],
    h: [['Z', 'X']],
    s: [['Y', 'Z']],
    sdg: [['-Y', 'Z']],
    sx: [['X', '-Y']],
    sxdg: [['X', 'Y']],
    cx: [
      ['XX', 'IZ'],
      ['XI', 'ZZ'],
    ],
    cy: [
      ['YX', 'IZ'],
      ['XZ', 'ZZ'],
    ],
    cz: [
      ['ZX', 'IZ'],
      ['XZ', 'ZI'],
    ],
    swap: [
      ['XI', 'ZI'],
      ['IX', 'IZ'],
    ],
    iswap: [
      ['YZ', 'ZI'],
      ['ZY', 'IZ'],
    ],
    dcx: [
      ['XI', 'ZZ'],
      ['XX', 'IZ'],
    ],
    ecr: [
      ['-XY', '-IZ'],
      ['XI', 'YZ'],
    ],
  }),
);
