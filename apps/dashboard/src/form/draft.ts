import { InputError, parsePath, type InputProblem, type Path } from '@shotyard/contracts/portable';
import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  isAlias,
  LineCounter,
  parseDocument,
  visit,
  type Document,
  type Node,
} from 'yaml';

const MOST_ALIASES = 10_000;

/** A fault, at a line of the text in the form if it has one. */
export interface Fault {
  readonly line?: number;
  readonly message: string;
}

const isQasm = (text: string): boolean =>
  /^\s*(OPENQASM|include|qubit|qreg)\b/.test(text.replace(/\/\/.*|\/\*[^]*?(\*\/|$)/g, ''));

/** The text in the form: a job or a campaign in YAML or JSON, or a bare circuit. */
export class Draft {
  readonly #lines = new LineCounter();
  readonly #text: string;
  readonly #yaml: Document | undefined;

  constructor(text: string) {
    this.#text = text;
    if (isQasm(text)) return;
    // A label such as 01 must not become the number 1.
    const options = {
      lineCounter: this.#lines,
      prettyErrors: false,
      merge: true,
      stringKeys: true,
    };
    this.#yaml = parseDocument(text, options);
  }

  /** Throws an `InputError`, whose lines are those of the text. */
  value(): unknown {
    const yaml = this.#yaml;
    if (!yaml) return { program: 'sampler', input: { pubs: [{ circuit: this.#text }] } };
    const refuse = (offset: number, message: string): never => {
      throw InputError.at([], message, { line: this.#lineAt(offset), column: 0 });
    };
    const [fault] = [...yaml.errors, ...yaml.warnings];
    if (fault) refuse(fault.pos[0], `This is not valid YAML or JSON: ${fault.message}.`);
    visit(yaml, {
      Scalar(_, { value, range }) {
        if (typeof value === 'number' && !Number.isFinite(value))
          refuse(range![0], 'Must be a finite number.');
      },
    });
    return yaml.toJS({ maxAliasCount: MOST_ALIASES });
  }

  place({ path, message, line, column }: InputProblem): Fault {
    const steps = parsePath(path);
    if (!this.#yaml) return { line, message };
    if (!steps)
      return {
        line: path === '' && column === 0 ? line : undefined,
        message: path ? `${path}: ${message}` : message,
      };
    const { node, offset } = this.#deepest(steps);
    // The lines of such a block are those of its value, one for one.
    const isBlock = isScalar(node) && node.type === 'BLOCK_LITERAL';
    if (line !== undefined && isBlock) {
      return { line: this.#lineAt(node.range![0]) + line, message: `${path}: ${message}` };
    }
    const within =
      line === undefined ? '' : `, its line ${line}${column ? `, column ${column}` : ''}`;
    return { line: this.#lineAt(offset), message: `${path}${within}: ${message}` };
  }

  /** As much of a path as the text has: a missing key is blamed on the object that lacks it. */
  #deepest(steps: Path): { node: unknown; offset: number } {
    let node: unknown = this.#yaml!.contents;
    let offset = isNode(node) ? node.range![0] : 0;
    for (const step of steps) {
      const pair =
        isMap(node) && node.items.find(({ key }) => isScalar(key) && key.value === String(step));
      const item = isSeq(node) && typeof step === 'number' && node.items[step];
      if (!pair && !item) return { node: undefined, offset };
      offset = ((pair ? pair.key : item) as Node).range![0];
      node = pair ? pair.value : item;
      if (isAlias(node)) node = node.resolve(this.#yaml!);
    }
    return { node, offset };
  }

  #lineAt(offset: number): number {
    return this.#lines.linePos(offset).line;
  }
}
