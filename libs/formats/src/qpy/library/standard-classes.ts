/** The standard gate for each of Qiskit's classes, without their common ending `Gate`. */
const NAMES = {
  GlobalPhase: 'gphase',
  I: 'id',
  Phase: 'p',
  CPhase: 'cp',
  RC3X: 'rcccx',
  XXPlusYY: 'xx_plus_yy',
  XXMinusYY: 'xx_minus_yy',
};

/** Classes whose gate has their name in lower case. */
const SAME_NAMES =
  `X Y Z H S Sdg T Tdg SX SXdg RX RY RZ R U U1 U2 U3 CX CY CZ CH CS CSdg CSX CRX CRY
  CRZ CU CU1 CU3 Swap iSwap DCX ECR RXX RYY RZZ RZX CCX CCZ CSwap RCCX C3X C3SX C4X`.split(/\s+/);

export const STANDARD_CLASSES: ReadonlyMap<string, string> = new Map(
  [...Object.entries(NAMES), ...SAME_NAMES.map((stem) => [stem, stem.toLowerCase()])].map(
    ([stem, name]) => [`${stem}Gate`, name],
  ),
);
