import type { NodeReader } from './assembly.ts';
import { COLLECTION_NODES } from './collection-nodes.ts';
import { EVALUATION_NODES } from './evaluation-nodes.ts';
import type { Fields } from './fields.ts';
import { SAMPLING_NODES } from './sampling-nodes.ts';

const MOST_NODES = 200_000;

/** Every node of a phase runs before any of the next. */
const PHASES = [SAMPLING_NODES, EVALUATION_NODES, COLLECTION_NODES];

const NODE_TYPES = Object.fromEntries(
  PHASES.flatMap((readers, phase) =>
    Object.entries(readers).map(([id, read]) => [id, { read, phase }]),
  ),
);

interface Node {
  readonly fields: Fields;
  readonly read: NodeReader;
  readonly phase: number;
  readonly next: Node[];
  /** Links from nodes of its own phase that are not yet in order. */
  waiting: number;
}

function readNodes(graph: Fields): Map<number, Node> {
  const listed = graph.list('nodes');
  if (listed.length > MOST_NODES) throw graph.error(`There may be ${MOST_NODES} nodes.`);
  const nodes = new Map<number, Node>();
  for (const entry of listed.map((value) => graph.inner(value, 'a node of the samplex'))) {
    const id = entry.count('id');
    const fields = entry.inner(entry.raw('data'), `node ${id} of the samplex`);
    if (nodes.has(id)) throw fields.error('Another node has the same id.');
    const type = fields.choice('id', NODE_TYPES, 'type of node');
    fields.version();
    nodes.set(id, { fields, ...type, next: [], waiting: 0 });
  }
  return nodes;
}

/** The nodes of a graph in node-link form, each after all that have a link to it. */
export function nodesInOrder(graph: Fields): Pick<Node, 'fields' | 'read'>[] {
  const nodes = readNodes(graph);
  for (const value of graph.list('links')) {
    const link = graph.inner(value, 'a link of the samplex');
    const [source, target] = ['source', 'target'].map((end) => {
      const node = nodes.get(link.count(end));
      if (!node) throw link.error(`There is no node ${link.count(end)}.`);
      return node;
    });
    if (source.phase > target.phase) throw target.fields.error('A link leads back to it.');
    if (source.phase < target.phase) continue;
    source.next.push(target);
    target.waiting++;
  }

  const order = [...nodes.values()].filter(({ waiting }) => waiting === 0);
  for (const { next } of order) {
    for (const node of next) if (--node.waiting === 0) order.push(node);
  }
  const stuck = [...nodes.values()].find(({ waiting }) => waiting > 0);
  if (stuck) throw stuck.fields.error('It lies on a cycle of links, or after one.');
  return order.sort((left, right) => left.phase - right.phase);
}
