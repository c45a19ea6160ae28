import type { Block, Expression, Statement } from './tree.ts';

/** What the body of a loop may do, as far as its text shows. */
export interface Effects {
  /** Names from outside that it may assign to, or give an alias. */
  readonly written: Set<string>;
  /** It has a `break` of its own. */
  breaks: boolean;
  returns: boolean;
}

function rootNames(node: Expression): string[] {
  if (node.kind === 'index') return rootNames(node.target);
  if (node.kind === 'list') return node.items.flatMap(rootNames);
  return node.kind === 'name' ? [node.name] : [];
}

function blocksOf(statement: Statement): Block[] {
  if (statement.kind === 'if') return [statement.then, statement.otherwise];
  if (statement.kind === 'switch')
    return [...statement.cases.map(({ body }) => body), statement.otherwise];
  return 'body' in statement && statement.body ? [statement.body] : [];
}

const known = new WeakMap<Block, Effects>();

export function effectsOf(block: Block): Effects {
  let effects = known.get(block);
  if (effects) return effects;
  effects = { written: new Set(), breaks: false, returns: false };
  const local = new Set<string>();
  for (const statement of block) {
    const { kind } = statement;
    let names: string[] = [];
    if (kind === 'assign') names = rootNames(statement.target);
    if (kind === 'let') names = rootNames(statement.value);
    for (const name of names) if (!local.has(name)) effects.written.add(name);
    for (const inner of blocksOf(statement).map(effectsOf)) {
      for (const name of inner.written) {
        const isCounter = kind === 'for' && name === statement.name.name;
        if (!local.has(name) && !isCounter) effects.written.add(name);
      }
      effects.breaks ||= inner.breaks && kind !== 'for' && kind !== 'while';
      effects.returns ||= inner.returns;
    }
    if (kind === 'declare' || kind === 'let') local.add(statement.name.name);
    effects.breaks ||= kind === 'break';
    effects.returns ||= kind === 'return';
  }
  if (block.length > 0) known.set(block, effects);
  return effects;
}
