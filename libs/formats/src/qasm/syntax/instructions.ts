import { fail } from '../source-error.ts';
import {
  parseBracketed,
  parseExpression,
  parseIndices,
  parseList,
  parseOperand,
} from './expressions.ts';
import type { Lexer } from './lexer.ts';
import type { Apply, Expression, Modifier, Operator, Statement } from './tree.ts';

const NONE: readonly never[] = [];
const ASSIGNMENT = /^(?:[-+*/%&|^]|\*\*|<<|>>)?=$/;

/** The operands and the semicolon that end a statement. */
export function parseOperands(lexer: Lexer): Expression[] {
  const operands: Expression[] = [];
  while (lexer.has('name') || lexer.has('physical')) {
    operands.push(parseOperand(lexer));
    if (!lexer.accept(',')) break;
  }
  lexer.endStatement();
  return operands;
}

function parseCall(lexer: Lexer, at: number, name: string, modifiers: readonly Modifier[]): Apply {
  const args = lexer.accept('(') ? parseList(lexer, ')', parseExpression) : NONE;
  if (lexer.is('[')) fail('A duration on a gate is not supported.', lexer.at);
  return { kind: 'apply', at, name, modifiers, args, operands: parseOperands(lexer) };
}

export function parseModifiedCall(lexer: Lexer): Apply {
  const modifiers: Modifier[] = [];
  for (;;) {
    const { at } = lexer;
    const word = lexer.take('name', 'a gate');
    if (word !== 'inv' && word !== 'pow' && word !== 'ctrl' && word !== 'negctrl') {
      return parseCall(lexer, at, word, modifiers);
    }
    const hasArgument = word === 'pow' || (word !== 'inv' && lexer.is('('));
    modifiers.push({
      kind: word,
      at,
      argument: hasArgument ? parseBracketed(lexer, '(') : undefined,
    });
    lexer.expect('@');
  }
}

/** A statement that starts with a name of the program's or the library's. */
export function parseCallOrAssignment(lexer: Lexer): Statement {
  const { at } = lexer;
  const name = lexer.take('name', 'a statement');
  const isCall = !lexer.has('symbol') || lexer.is('(') || lexer.is(';');
  if (isCall || lexer.version === 2) {
    if (lexer.is('[') || lexer.is('=')) fail('An assignment needs OpenQASM 3.', at);
    return parseCall(lexer, at, name, NONE);
  }
  lexer.version = 3;
  const target = parseIndices(lexer, { kind: 'name', at, name });
  if (target.kind === 'index' && target.selector.kind === 'time') {
    fail('A duration on a gate is not supported.', target.selector.at);
  }
  if (!ASSIGNMENT.test(lexer.text)) lexer.expected('"="');
  const operator = lexer.is('=') ? undefined : (lexer.text.slice(0, -1) as Operator);
  lexer.advance();
  const value = parseExpression(lexer);
  lexer.endStatement();
  return { kind: 'assign', at, target, operator, value };
}

export function parseMeasure(lexer: Lexer): Statement {
  const { at } = lexer;
  lexer.advance();
  const value: Expression = { kind: 'measure', at, operand: parseOperand(lexer) };
  if (lexer.version === 2 && !lexer.is('->')) lexer.expected('"->" and the bits to measure into');
  const target = lexer.accept('->') ? parseOperand(lexer) : undefined;
  lexer.endStatement();
  return target ? { kind: 'assign', at, target, value } : { kind: 'discard', at, value };
}

export function parseDelay(lexer: Lexer): Statement {
  const { at } = lexer;
  lexer.advance();
  const duration = parseBracketed(lexer, '[');
  return { kind: 'delay', at, duration, operands: parseOperands(lexer) };
}
