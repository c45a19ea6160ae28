// `npm run bench` runs every benchmark, and `npm run bench -- NAME...` some. See docs/benchmarks.md.
import { availableParallelism, cpus } from 'node:os';
import { againstPeers } from './against-peers.ts';
import { backpropagation } from './backpropagation.ts';
import { campaign } from './campaign.ts';
import { dashboard } from './dashboard.ts';
import { device } from './device.ts';
import { compiler } from './compile.ts';
import { history } from './history.ts';
import { largeResult } from './large-result.ts';
import { latency } from './latency.ts';
import { report } from './measure.ts';
import { propagation, propagationMemory } from './propagation.ts';
import { qiskitClient } from './qiskit-client.ts';
import { analyze, shadows } from './shadows.ts';
import { subspace } from './subspace.ts';
import { throughput } from './throughput.ts';
import { cancellation, memory, scaling } from './worker.ts';

const BENCHMARKS: Record<string, () => Promise<void>> = {
  'quantum-volume': () => againstPeers('quantum-volume', 'Quantum volume 24 x 24'),
  qft: () => againstPeers('qft', 'QFT 26'),
  ising: () => againstPeers('ising', 'Ising 24 x 20 steps'),
  sweep: () => againstPeers('sweep', 'Sweep of 1,000 points'),
  'density-matrix': () => againstPeers('density-matrix', 'Noisy density matrix, 12 x 20'),
  trajectories: () => againstPeers('trajectories', 'Noisy 18 x 20, 4,000 shots'),
  clifford: () => againstPeers('clifford', 'Noisy Clifford 1,000 x 100, 100,000 shots'),
  mps: () => againstPeers('mps', 'Ising 100 x 20 steps at bond 64'),
  shadows,
  analyze,
  obp: backpropagation,
  'kicked-ising': () =>
    propagation('kicked-ising', 'Kicked Ising, 127 qubits, 20 steps').then(propagationMemory),
  'tilted-ising': () => propagation('tilted-ising', 'Tilted-field Ising, 6 x 6, 11 steps'),
  memory: () => memory(28).then(() => memory(29)),
  subspace,
  compile: compiler,
  latency,
  scaling,
  cancellation,
  throughput,
  campaign,
  history,
  device,
  'large-result': largeResult,
  'qiskit-client': qiskitClient,
  dashboard,
};

const known = Object.keys(BENCHMARKS);
const wanted = process.argv.slice(2);
if (wanted.some((name) => !known.includes(name))) {
  console.error(`The benchmarks are: ${known.join(', ')}.`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}\n`);
report('Work', 'Shotyard', 'Compared with', 'Ratio');
report('---', '---', '---', '---');
for (const name of wanted.length > 0 ? wanted : known) await BENCHMARKS[name]();
