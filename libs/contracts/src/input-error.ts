/** Keys and indices from the root of a request to one of its values. */
export type Path = readonly (string | number)[];

export interface InputProblem {
  /** As in JavaScript: `input.pubs[0].circuit`. Empty for the request as a whole. */
  readonly path: string;
  readonly message: string;
  /** The place within the text that `path` names, both counted from 1. */
  readonly line?: number;
  readonly column?: number;
}

export function formatPath(path: Path): string {
  const steps = path.map((step, position) => {
    if (typeof step === 'number') return `[${step}]`;
    if (!/^[A-Za-z_]\w*$/.test(step)) return `[${quoted(step)}]`;
    return position === 0 ? step : `.${step}`;
  });
  return steps.join('');
}

/** A user's text as it appears in a message: escaped, and cut short if long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export function describeProblem({ path, message, line, column }: InputProblem): string {
  const position = line === undefined ? '' : `line ${line}${column ? `, column ${column}` : ''}`;
  const place = [path, position].filter(Boolean).join(', ');
  return place ? `${place}: ${message}` : message;
}

/** The request is at fault, and sending it again will not help. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly InputProblem[];

  constructor(problems: readonly InputProblem[]) {
    super(problems.map(describeProblem).join('; '));
    this.problems = problems;
  }

  static at(path: Path, message: string, position?: { line: number; column: number }): InputError {
    const place = position && { line: position.line, column: position.column };
    return new InputError([{ path: formatPath(path), message, ...place }]);
  }
}
