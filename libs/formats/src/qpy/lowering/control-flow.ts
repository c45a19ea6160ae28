import type { Classical, Operation } from '@shotyard/circuit';
import { damaged } from '../fault.ts';
import { isKind, type CircuitRecord, type Instruction, type Value } from '../records/records.ts';
import { binary, classicalOf, conditionOf, constant } from './classical.ts';
import { lowerInside, type Site } from './instructions.ts';
import { emit, markUsed, type Scope } from './scope.ts';

interface Case {
  readonly labels: readonly Classical[];
  readonly body: Operation[];
}

export function blockOf(value: Value | undefined): CircuitRecord {
  return isKind(value, 'block') ? value.circuit : damaged('a block is missing');
}

function itemsOf(value: Value | undefined): readonly Value[] {
  return isKind(value, 'tuple') ? value.items : damaged('a list is missing');
}

/** A block that only some shots run, so a reset in it says nothing of what follows. */
export function branchOf(record: CircuitRecord, site: Site, own: Partial<Scope> = {}): Operation[] {
  const block: Operation[] = [];
  lowerInside(record, site, { ...own, block });
  markUsed(site.scope.build, site.qubits);
  return block;
}

export function lowerIf(instruction: Instruction, site: Site): void {
  const [first, second] = instruction.params;
  const condition = conditionOf(instruction, site.scope);
  const then = branchOf(blockOf(first), site);
  const otherwise = isKind(second, 'block') ? branchOf(second.circuit, site) : [];
  emit(site.scope, { kind: 'if', condition, then, otherwise });
}

export function lowerWhile(instruction: Instruction, site: Site): void {
  const condition = conditionOf(instruction, site.scope);
  markUsed(site.scope.build, site.qubits);
  const body = branchOf(blockOf(instruction.params[0]), site, {
    jumps: { break: [{ kind: 'break' }], continue: [{ kind: 'continue' }] },
  });
  emit(site.scope, { kind: 'while', condition, body });
}

export function lowerBox({ params }: Instruction, site: Site): void {
  lowerInside(blockOf(params.find((value) => isKind(value, 'block'))), site);
}

/** By halves, as `choice` goes, so that neither is deep however many cases there are. */
function anyOf(tests: readonly Classical[]): Classical {
  if (tests.length <= 1) return tests[0] ?? constant(0n);
  const half = tests.length >> 1;
  return binary(anyOf(tests.slice(0, half)), '||', anyOf(tests.slice(half)));
}

/** The last case is taken if no other is. */
function choice(cases: readonly Case[], scope: Scope): Operation[] {
  if (cases.length === 1) return cases[0].body;
  const [first, rest] = [cases.slice(0, cases.length >> 1), cases.slice(cases.length >> 1)];
  const labels = first.flatMap((one) => one.labels);
  scope.build.work.spend(labels.length);
  scope.build.work.addOperations(1);
  const condition = anyOf(labels);
  return [{ kind: 'if', condition, then: choice(first, scope), otherwise: choice(rest, scope) }];
}

export function lowerSwitch({ params }: Instruction, site: Site): void {
  const { scope } = site;
  const cases: Case[] = [];
  let fallback: Operation[] = [];
  for (const item of itemsOf(params[1])) {
    const [values, block] = itemsOf(item);
    const body = branchOf(blockOf(block), site);
    scope.build.work.spend(itemsOf(values).length);
    if (itemsOf(values).some((value) => isKind(value, 'default'))) {
      fallback = body;
      continue;
    }
    const labels = itemsOf(values).map((value) => {
      if (typeof value !== 'bigint') damaged("a case's label is not an integer");
      return binary(classicalOf(params[0], scope), '==', constant(BigInt.asUintN(64, value)));
    });
    cases.push({ labels, body });
  }
  for (const operation of choice([...cases, { labels: [], body: fallback }], scope)) {
    scope.block.push(operation);
  }
}
