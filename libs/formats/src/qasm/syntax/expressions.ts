import { fail } from '../source-error.ts';
import { isTypeName, refuseUnsupported } from './keywords.ts';
import type { Lexer } from './lexer.ts';
import { parseBitstring, parseNumber, parsePhysicalQubit } from './literals.ts';
import type { Expression, Operator, Selector, Step, TypeSyntax } from './tree.ts';

/** From the loosest to the tightest. Unary operators bind tighter still, and powers tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];

export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((level, i) => level.split(' ').map((operator) => [operator, i + 1] as const)),
);

/** Items up to the closing bracket, which may follow a last comma. */
export function parseList<Item>(
  lexer: Lexer,
  close: string,
  parse: (lexer: Lexer) => Item,
): Item[] {
  const items: Item[] = [];
  while (!lexer.is(close)) {
    items.push(parse(lexer));
    if (!lexer.accept(',')) break;
  }
  lexer.expect(close);
  return items;
}

export function parseBracketed(lexer: Lexer, open: '(' | '['): Expression {
  lexer.expect(open);
  const inner = parseExpression(lexer);
  lexer.expect(open === '(' ? ')' : ']');
  return inner;
}

export function parseWidth(lexer: Lexer): Expression | undefined {
  return lexer.is('[') ? parseBracketed(lexer, '[') : undefined;
}

export function parseType(lexer: Lexer): TypeSyntax {
  const { text: kind, at } = lexer;
  refuseUnsupported(lexer);
  if (!isTypeName(kind)) return lexer.expected('a type');
  lexer.advance();
  return { kind, at, width: parseWidth(lexer) };
}

/** What follows "[": an index, a set or a range. */
export function parseSelector(lexer: Lexer): Selector {
  const { at } = lexer;
  const part = (): Expression | undefined =>
    lexer.is(':') || lexer.is(']') ? undefined : parseExpression(lexer);
  const start = lexer.is(':') ? undefined : parseExpression(lexer);
  let selector: Selector | undefined = start;
  if (lexer.accept(':')) {
    const second = part();
    const hasStep = lexer.accept(':');
    const [step, end] = hasStep ? [second, part()] : [undefined, second];
    selector = { kind: 'range', at, start, step, end };
  }
  lexer.expect(']');
  return selector!;
}

export function parseIndices(lexer: Lexer, target: Expression): Expression {
  if (!lexer.accept('[')) return target;
  lexer.enter();
  const selector = parseSelector(lexer);
  if (lexer.version === 2 && selector.kind !== 'integer')
    fail('An index that is not a plain number needs OpenQASM 3.', selector.at);
  const indexed = parseIndices(lexer, { kind: 'index', at: target.at, target, selector });
  lexer.leave();
  return indexed;
}

/** Qubits or bits, as a statement names them. */
export function parseOperand(lexer: Lexer): Expression {
  if (lexer.has('physical')) return parsePhysicalQubit(lexer);
  const { at } = lexer;
  return parseIndices(lexer, { kind: 'name', at, name: lexer.take('name', 'a register') });
}

function parseWord(lexer: Lexer): Expression {
  const { text: name, at } = lexer;
  if (lexer.accept('measure')) return { kind: 'measure', at, operand: parseOperand(lexer) };
  if (lexer.version === 3) {
    refuseUnsupported(lexer);
    if (isTypeName(name)) {
      return { kind: 'cast', at, type: parseType(lexer), operand: parseBracketed(lexer, '(') };
    }
  }
  lexer.advance();
  if (lexer.version !== 2 && (name === 'true' || name === 'false')) {
    return { kind: 'boolean', at, value: name === 'true' };
  }
  if (!lexer.accept('(')) return { kind: 'name', at, name };
  return { kind: 'call', at, name, args: parseList(lexer, ')', parseExpression) };
}

function parseAtom(lexer: Lexer): Expression {
  const { kind, at } = lexer;
  if (kind === 'integer' || kind === 'real') return parseNumber(lexer);
  if (kind === 'name') return parseWord(lexer);
  if (kind === 'string') return parseBitstring(lexer);
  if (kind === 'physical') return parsePhysicalQubit(lexer);
  if (lexer.is('(')) return parseBracketed(lexer, '(');
  if (!lexer.accept('{')) return lexer.expected('a value');
  return { kind: 'list', at, items: parseList(lexer, '}', parseExpression) };
}

function parsePower(lexer: Lexer): Expression {
  const base = parseIndices(lexer, parseAtom(lexer));
  const { at } = lexer;
  const isPower = lexer.accept('**') || (lexer.version !== 3 && lexer.accept('^'));
  if (!isPower) return base;
  const steps: Step[] = [{ at, operator: '**', operand: parseUnary(lexer) }];
  return { kind: 'chain', at: base.at, first: base, steps };
}

function parseUnary(lexer: Lexer): Expression {
  lexer.enter();
  const { text: operator, at } = lexer;
  let result: Expression;
  if (operator === '-' || operator === '!' || operator === '~' || operator === '+') {
    lexer.advance();
    const operand = parseUnary(lexer);
    result = operator === '+' ? operand : { kind: 'unary', at, operator, operand };
  } else {
    result = parsePower(lexer);
  }
  lexer.leave();
  return result;
}

/** Takes the operators that bind tighter than `level`. */
function parseAbove(lexer: Lexer, level: number): Expression {
  const first = parseUnary(lexer);
  let steps: Step[] | undefined;
  for (let next; (next = PRECEDENCE.get(lexer.text) ?? 0) > level;) {
    const { text, at } = lexer;
    lexer.advance();
    lexer.enter();
    (steps ??= []).push({ at, operator: text as Operator, operand: parseAbove(lexer, next) });
    lexer.leave();
  }
  return steps ? { kind: 'chain', at: first.at, first, steps } : first;
}

export function parseExpression(lexer: Lexer): Expression {
  const first = parseAbove(lexer, 0);
  if (!lexer.is('++')) return first;
  if (lexer.version === 2) fail('"++" needs OpenQASM 3.', lexer.at);
  const items = [first];
  while (lexer.accept('++')) items.push(parseAbove(lexer, 0));
  return { kind: 'list', at: first.at, items };
}
