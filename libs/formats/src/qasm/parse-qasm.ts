import { parameter, type Angle, type Circuit } from '@shotyard/circuit';
import type { CircuitReading } from '../circuit-reading.ts';
import { evaluateAs } from './reader/evaluate.ts';
import { runStatement } from './reader/run.ts';
import { Scope } from './reader/scope.ts';
import { withSource } from './source-error.ts';
import { parseExpression } from './syntax/expressions.ts';
import { Lexer } from './syntax/lexer.ts';
import { Parser } from './syntax/parser.ts';
import { real, toReal } from './values/reals.ts';

/** Reads OpenQASM 2 or 3, or throws a `SourceError`. */
export function readQasm(text: string): CircuitReading {
  return withSource(text, () => {
    const parser = new Parser(text);
    const scope = Scope.ofNewProgram();
    for (let statement = parser.next(); statement; statement = parser.next()) {
      runStatement(statement, scope);
    }
    const { circuit, gates } = scope.program;
    return { ...circuit.finish(), shuffledGate: gates.exported.shuffled };
  });
}

export function parseQasm(text: string): Circuit {
  return readQasm(text).circuit;
}

/** Reads one real expression, in which `^` is a power. `indexOf` numbers its free names. */
export function parseAngleExpression(text: string, indexOf: (name: string) => number): Angle {
  return withSource(text, () => {
    const lexer = new Lexer(text);
    lexer.version = 2;
    const expression = parseExpression(lexer);
    if (!lexer.has('end')) lexer.expected('an operator or the end of the expression');
    const scope = Scope.ofNewProgram((name) => real(parameter(indexOf(name))));
    return evaluateAs(toReal, expression, scope, true).value;
  });
}
