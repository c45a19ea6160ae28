import { quoted } from '@shotyard/contracts';
import { fail } from '../source-error.ts';
import {
  parseAlias,
  parseDeclaration,
  parseGateHeading,
  parseSubroutineHeading,
} from './declarations.ts';
import {
  parseBracketed,
  parseExpression,
  parseSelector,
  parseType,
  parseWidth,
} from './expressions.ts';
import {
  parseCallOrAssignment,
  parseDelay,
  parseMeasure,
  parseModifiedCall,
  parseOperands,
} from './instructions.ts';
import { isTypeName, KEYWORDS_2, KEYWORDS_3, parseNewName, refuseUnsupported } from './keywords.ts';
import { Lexer } from './lexer.ts';
import type { Block, Case, Statement } from './tree.ts';

const LIBRARY_VERSIONS = new Map<string, 2 | 3>([
  ['qelib1.inc', 2],
  ['stdgates.inc', 3],
]);

/** Gives a program's outermost statements one at a time, so that none need be kept. */
export class Parser {
  readonly #lexer: Lexer;
  /** In OpenQASM 2 a gate may have the name of a later keyword, as Qiskit's `delay` does. */
  readonly #gateNames = new Set(['delay']);

  constructor(text: string) {
    const lexer = (this.#lexer = new Lexer(text));
    if (lexer.has('end')) fail('The program is empty.', 0);
    if (!lexer.accept('OPENQASM')) return;
    if (!/^(?:2(?:\.0)?|3(?:\.\d+)?)$/.test(lexer.text)) lexer.expected('version 2.0 or 3');
    lexer.version = lexer.text.startsWith('2') ? 2 : 3;
    lexer.advance();
    lexer.endStatement();
  }

  next(): Statement | undefined {
    const lexer = this.#lexer;
    while (lexer.accept(';') || this.#include());
    if (lexer.has('end')) return undefined;
    const { held } = lexer;
    const statement = this.#statement();
    if (statement.kind !== 'def') lexer.held = held;
    return statement;
  }

  #include(): boolean {
    const lexer = this.#lexer;
    if (!lexer.accept('include')) return false;
    const { at } = lexer;
    const file = lexer.take('string', 'a file name in quotes').slice(1, -1);
    const version =
      LIBRARY_VERSIONS.get(file) ??
      fail(
        `Only "qelib1.inc" and "stdgates.inc" can be included. Paste in the text of ${quoted(file)}.`,
        at,
      );
    lexer.version ??= version;
    lexer.endStatement();
    return true;
  }

  #statement(): Statement {
    const lexer = this.#lexer;
    const { text, at } = lexer;
    if (KEYWORDS_2.has(text)) return this.#sharedStatement();
    if (KEYWORDS_3.has(text)) {
      const isGate = lexer.version === 2 ? this.#gateNames.has(text) : false;
      if (isGate) return parseCallOrAssignment(lexer);
      refuseUnsupported(lexer);
      if (lexer.version === 2) fail(`"${text}" needs OpenQASM 3: start with "OPENQASM 3;".`, at);
      lexer.version = 3;
      return this.#newerStatement();
    }
    if (lexer.has('name')) return parseCallOrAssignment(lexer);
    if (lexer.accept(';')) return { kind: 'block', at, body: [] };
    if (lexer.is('{')) return { kind: 'block', at, body: this.#block() };
    refuseUnsupported(lexer);
    return lexer.expected('a statement');
  }

  /** The statements that both versions have. */
  #sharedStatement(): Statement {
    const lexer = this.#lexer;
    const { text, at } = lexer;
    switch (text) {
      case 'qreg':
      case 'creg':
        return parseDeclaration(lexer);
      case 'measure':
        return parseMeasure(lexer);
      case 'reset':
      case 'barrier':
        lexer.advance();
        if (text === 'reset' && lexer.is(';')) lexer.expected('the qubits to reset');
        return { kind: text, at, operands: parseOperands(lexer) };
      case 'gate':
      case 'opaque': {
        const heading = parseGateHeading(lexer);
        this.#gateNames.add(heading.name.name);
        if (text === 'gate') return { ...heading, body: this.#block() };
        lexer.endStatement();
        return heading;
      }
      case 'if':
        return this.#if();
      case 'include':
        return fail('"include" cannot stand inside a block.', at);
      default:
        return fail('The "OPENQASM" line must come first, and only once.', at);
    }
  }

  #newerStatement(): Statement {
    const lexer = this.#lexer;
    const { text, at } = lexer;
    if (isTypeName(text) || text === 'qubit') return parseDeclaration(lexer);
    switch (text) {
      case 'const':
      case 'input':
      case 'output':
        return parseDeclaration(lexer, text);
      case 'let':
        return parseAlias(lexer);
      case 'def':
        return { ...parseSubroutineHeading(lexer), body: this.#block() };
      case 'inv':
      case 'pow':
      case 'ctrl':
      case 'negctrl':
        return parseModifiedCall(lexer);
      case 'delay':
        return parseDelay(lexer);
      case 'box':
        lexer.advance();
        return { kind: 'block', at, duration: parseWidth(lexer), body: this.#block() };
      case 'for':
        return this.#for();
      case 'while':
        lexer.advance();
        return { kind: text, at, condition: parseBracketed(lexer, '('), body: this.#body() };
      case 'switch':
        return this.#switch();
      case 'break':
      case 'continue':
      case 'return': {
        lexer.advance();
        const value = text === 'return' && !lexer.is(';') ? parseExpression(lexer) : undefined;
        lexer.endStatement();
        return { kind: text, at, value };
      }
      default:
        return lexer.expected('a statement');
    }
  }

  #block(): Block {
    const lexer = this.#lexer;
    const { at } = lexer;
    lexer.enter();
    lexer.expect('{');
    const statements: Statement[] = [];
    while (!lexer.accept('}')) {
      if (lexer.has('end')) fail('This "{" is never closed.', at);
      statements.push(this.#statement());
    }
    lexer.leave();
    return statements;
  }

  /** A block, or one statement. */
  #body(): Block {
    const lexer = this.#lexer;
    if (lexer.is('{')) return this.#block();
    if (lexer.is(';')) lexer.expected('a statement');
    lexer.enter();
    const statement = this.#statement();
    lexer.leave();
    return [statement];
  }

  #if(): Statement {
    const lexer = this.#lexer;
    const { at, version } = lexer;
    lexer.advance();
    // A condition of OpenQASM 2 reads the same in OpenQASM 3, where "^" is not a power.
    lexer.version ??= 3;
    const condition = parseBracketed(lexer, '(');
    lexer.version = version;
    const then = this.#body();
    const otherwise = version !== 2 && lexer.accept('else') ? this.#body() : [];
    return { kind: 'if', at, condition, then, otherwise };
  }

  #for(): Statement {
    const lexer = this.#lexer;
    const { at } = lexer;
    lexer.advance();
    const type = KEYWORDS_3.has(lexer.text) ? parseType(lexer) : undefined;
    const name = parseNewName(lexer);
    lexer.expect('in');
    const isRange = lexer.accept('[');
    const values = isRange ? parseSelector(lexer) : parseExpression(lexer);
    if (isRange && values.kind !== 'range') fail('Expected a range, such as [0:3].', values.at);
    return { kind: 'for', at, type, name, values, body: this.#body() };
  }

  #switch(): Statement {
    const lexer = this.#lexer;
    const { at } = lexer;
    lexer.advance();
    const subject = parseBracketed(lexer, '(');
    lexer.expect('{');
    const cases: Case[] = [];
    while (lexer.accept('case')) {
      const labels = [parseExpression(lexer)];
      while (lexer.accept(',') && !lexer.is('{')) labels.push(parseExpression(lexer));
      cases.push({ labels, body: this.#block() });
    }
    const otherwise = lexer.accept('default') ? this.#block() : [];
    lexer.expect('}');
    return { kind: 'switch', at, subject, cases, otherwise };
  }
}
