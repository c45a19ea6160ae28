import { fail } from '../source-error.ts';
import { parseExpression, parseList, parseType, parseWidth } from './expressions.ts';
import { parseNewName } from './keywords.ts';
import type { Lexer } from './lexer.ts';
import type { Argument, Declare, GateDefinition, Statement, Subroutine } from './tree.ts';

/** `qubit[2] q`, `int[8] n`, or in the older order `qreg q[2]` and `creg c[2]`. */
function parseTypedName(lexer: Lexer): Argument {
  const { text, at } = lexer;
  if (lexer.accept('qreg') || lexer.accept('creg')) {
    const name = parseNewName(lexer);
    if (lexer.version === 2 && !lexer.is('[')) lexer.expected('"[" and a size');
    return {
      name,
      type: { kind: text === 'qreg' ? 'qubit' : 'bit', at, width: parseWidth(lexer) },
    };
  }
  if (text === 'readonly' || text === 'mutable') fail('"array" arguments are not supported.', at);
  const type = lexer.accept('qubit')
    ? ({ kind: 'qubit', at, width: parseWidth(lexer) } as const)
    : parseType(lexer);
  return { type, name: parseNewName(lexer) };
}

export function parseDeclaration(lexer: Lexer, role?: Declare['role']): Statement {
  const { at } = lexer;
  if (role) lexer.advance();
  const { type, name } = parseTypedName(lexer);
  if (type.kind === 'qubit') {
    if (role) fail(`Qubits cannot be declared "${role}".`, at);
    lexer.endStatement();
    return { kind: 'qubits', at, type, name };
  }
  if (role === 'const' && !lexer.is('=')) lexer.expected('"=" and the value of the constant');
  const mayHaveValue = role !== 'input' && lexer.version !== 2;
  const value = mayHaveValue && lexer.accept('=') ? parseExpression(lexer) : undefined;
  lexer.endStatement();
  return { kind: 'declare', at, role, type, name, value };
}

export function parseAlias(lexer: Lexer): Statement {
  const { at } = lexer;
  lexer.advance();
  const name = parseNewName(lexer);
  lexer.expect('=');
  const value = parseExpression(lexer);
  lexer.endStatement();
  return { kind: 'let', at, name, value };
}

/** From `gate` or `opaque` up to the body. */
export function parseGateHeading(lexer: Lexer): GateDefinition {
  const { at } = lexer;
  lexer.advance();
  const name = parseNewName(lexer);
  const params = lexer.accept('(') ? parseList(lexer, ')', parseNewName) : [];
  const qubits = [];
  while (lexer.has('name')) {
    qubits.push(parseNewName(lexer));
    if (!lexer.accept(',')) break;
  }
  return { kind: 'gate', at, name, params, qubits };
}

export function parseSubroutineHeading(lexer: Lexer): Omit<Subroutine, 'body'> {
  const { at } = lexer;
  lexer.advance();
  const name = parseNewName(lexer);
  lexer.expect('(');
  const args = parseList(lexer, ')', parseTypedName);
  const returns = lexer.accept('->') ? parseType(lexer) : undefined;
  return { kind: 'def', at, name, args, returns };
}
