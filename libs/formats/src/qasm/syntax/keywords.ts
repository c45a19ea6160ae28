import { fail } from '../source-error.ts';
import type { Lexer } from './lexer.ts';
import type { Name, TypeName } from './tree.ts';

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const TYPE_NAMES = words('bit bool int uint angle float duration');

export const KEYWORDS_2 = words('OPENQASM include qreg creg gate opaque measure reset barrier if');

/** The words that OpenQASM 3 adds. In OpenQASM 2 they are ordinary names. */
export const KEYWORDS_3 = words(
  `bit bool int uint angle float duration qubit const input output let def return else for while in
  switch case default break continue box delay inv pow ctrl negctrl true false extern defcal
  defcalgrammar cal stretch durationof array complex end pragma nop`,
);

const PULSES = 'Shotyard runs gates, not pulses';
const TIMING = 'Shotyard does not schedule gates in time';
const PRAGMAS = 'Shotyard knows no pragmas';

const UNSUPPORTED = new Map([
  ['extern', 'a job cannot call outside code'],
  ['defcal', PULSES],
  ['defcalgrammar', 'it belongs to "defcal", and ' + PULSES],
  ['cal', PULSES],
  ['stretch', TIMING],
  ['durationof', TIMING],
  ['nop', TIMING],
  ['array', 'use a bit register or separate variables'],
  ['complex', 'use two floats'],
  ['end', 'put the rest of the program in an "if"'],
  ['pragma', PRAGMAS],
  ['#', PRAGMAS],
  ['@', 'Shotyard knows no annotations'],
]);

export function isTypeName(word: string): word is TypeName {
  return TYPE_NAMES.has(word);
}

export function refuseUnsupported({ text, at }: Lexer): void {
  const reason = UNSUPPORTED.get(text);
  if (reason) fail(`"${text}" is not supported: ${reason}.`, at);
}

/** The name that a declaration introduces. */
export function parseNewName(lexer: Lexer): Name {
  const { at } = lexer;
  const name = lexer.take('name', 'a name');
  const isKeyword = KEYWORDS_2.has(name) || (lexer.version === 3 && KEYWORDS_3.has(name));
  if (isKeyword || name === 'pi' || name === 'π') {
    fail(`"${name}" is a reserved word, and cannot be declared.`, at);
  }
  return { kind: 'name', at, name };
}
