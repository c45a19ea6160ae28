import type { Job, Operations, Programs, Result } from './generated/types.ts';

/** An `operationId` of the OpenAPI document. */
export type OperationName = keyof Operations;

/** The operation's parameters by name, and its `body`. */
export type RequestOf<Name extends OperationName> = Operations[Name]['request'];
export type AnswerOf<Name extends OperationName> = Operations[Name]['answer'];

/** The operations that answer with JSON, or with nothing. */
export type JsonOperationName = {
  [Name in OperationName]: [AnswerOf<Name>] extends [never] ? never : Name;
}[OperationName];

export type ProgramName = keyof Programs;
export type DocumentOf<Name extends ProgramName> = { program: Name } & Programs[Name]['document'];
export type JobOf<Name extends string> = Job & { program: Name };
export type ResultOf<Name extends string> = Name extends ProgramName
  ? Programs[Name]['result']
  : Result;
