import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { qubitsActedOn } from '@shotyard/circuit';
import { compile, readTarget, summarize, type Compiled } from '@shotyard/compiler';
import type { TargetSource } from '@shotyard/contracts';
import { parseQasm, writeQasm3 } from '@shotyard/formats';
import { sharedData } from '../test/reference/sources.ts';
import { duration, median, report, speedRatio, timed } from './measure.ts';
import { PythonProcess } from './python-process.ts';

const ROUNDS = 3;
/** As for the peer: a circuit that takes longer than this is compiled once. */
const REPEAT_SECONDS = 2;
/** The peer could not simulate more in good time. */
const MOST_CHECKED_QUBITS = 20;

/** These measure a register that they do not declare, and neither side reads them. */
const MALFORMED = /vqe_uccsd/;

interface Figures {
  readonly count: number;
  readonly seconds: number;
}

const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

async function measure(path: string, source: TargetSource): Promise<Figures & Compiled> {
  const circuit = parseQasm(readFileSync(path, 'utf8'));
  const times: number[] = [];
  for (;;) {
    const [seconds, compiled] = await timed(() =>
      Promise.resolve(compile(circuit, readTarget(source))),
    );
    if (times.push(seconds) < ROUNDS && seconds < REPEAT_SECONDS) continue;
    // Throws unless every gate is the target's, on one of its couplings.
    compile(compiled.circuit, readTarget(source), { verbatim: true });
    const count = summarize(compiled.circuit).twoQubitGates;
    return { ...compiled, count, seconds: median(times) };
  }
}

function judge(peer: PythonProcess, path: string, compiled: Compiled): Promise<boolean> | false {
  const { circuit, initialLayout: initial, finalLayout: final } = compiled;
  const used = [...new Set(circuit.operations.flatMap(qubitsActedOn))];
  if (used.length > MOST_CHECKED_QUBITS) return false;
  return peer.ask({ path, text: writeQasm3(circuit), used, initial, final });
}

/** Both compilers are called as libraries, on a circuit that is already read. */
export async function compiler(): Promise<void> {
  const paths = readdirSync(sharedData('qasmbench'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.qasm') && !MALFORMED.test(name))
    .map((name) => sharedData('qasmbench', name))
    .sort()
    .reverse();
  const peer = new PythonProcess('.venv', 'compile.py');
  const rows: { ours: Figures; theirs: Figures }[] = [];
  let checked = 0;
  try {
    for (const path of paths) {
      const theirs = await peer.ask<Figures & { target: TargetSource }>({ path });
      const { count, seconds, ...compiled } = await measure(path, theirs.target);
      checked += Number(await judge(peer, path, compiled));
      rows.push({ ours: { count, seconds }, theirs });
      console.error(
        `${basename(path)}: ${count} in ${duration(seconds)}, Qiskit ${theirs.count} in ${duration(theirs.seconds)}`,
      );
    }
  } finally {
    peer.close();
  }

  // A circuit that both leave without a two-qubit gate has no ratio.
  const entangled = rows.filter(({ ours, theirs }) => ours.count + theirs.count > 0);
  const means = (of: typeof rows, key: keyof Figures): number[] =>
    (['ours', 'theirs'] as const).map((side) => geometricMean(of.map((row) => row[side][key])));
  const counts = means(entangled, 'count');
  report(
    `QASMBench on heavy-hex: two-qubit gates, geometric mean of ${entangled.length} (${checked} simulated)`,
    counts[0].toFixed(1),
    `Qiskit, level 2: ${counts[1].toFixed(1)}`,
    `${(counts[0] / counts[1]).toFixed(3)}x as many`,
  );
  const ratios = entangled.map(({ ours, theirs }) => ours.count / theirs.count);
  console.error(`Ratios of counts: median ${median(ratios)}, worst ${Math.max(...ratios)}`);
  const totals = (['ours', 'theirs'] as const).map((side) =>
    rows.reduce((sum, row) => sum + row[side].seconds, 0),
  );
  const times = { 'geometric mean': means(rows, 'seconds'), sum: totals };
  for (const [name, [ours, theirs]] of Object.entries(times)) {
    report(
      `QASMBench on heavy-hex: time, ${name} of ${rows.length}`,
      duration(ours),
      `Qiskit, level 2: ${duration(theirs)}`,
      speedRatio(ours, theirs),
    );
  }
}
