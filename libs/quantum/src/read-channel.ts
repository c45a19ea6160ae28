import { InputError, type ChannelSource, type Path } from '@shotyard/contracts';
import { fromRows } from '@shotyard/linalg';
import { CHANNEL_TOLERANCE } from './cptp.ts';
import type { NoiseChannel } from './noise-channel.ts';
import { pauliMixture } from './pauli-mixture.ts';
import {
  amount,
  choiNoise,
  readKraus,
  readSquareForm,
  readStinespring,
} from './read-matrix-channel.ts';
import { depolarizing, readPauliChannel, readPauliLindblad } from './read-pauli-channel.ts';

type SourceOf<Type> = Extract<ChannelSource, { type: Type }>;

/** Populations go the share `gamma` of their way to equilibrium; coherences are multiplied. */
function relaxation(gamma: number, coherence: number, excitedPopulation = 0): NoiseChannel {
  const up = gamma * excitedPopulation;
  const down = gamma * (1 - excitedPopulation);
  return choiNoise(
    fromRows([
      [1 - up, 0, 0, coherence],
      [0, up, 0, 0],
      [0, 0, down, 0],
      [coherence, 0, 0, 1 - down],
    ]),
  );
}

function thermalRelaxation(source: SourceOf<'thermal-relaxation'>, path: Path): NoiseChannel {
  const { t1, t2, time, excitedPopulation } = source;
  if (t2 / t1 > 2 * (1 + CHANNEL_TOLERANCE)) {
    const message = `t2 is at most 2 t1 = ${2 * t1}, but exceeds that by ${amount(t2 - 2 * t1)}.`;
    throw InputError.at([...path, 't2'], message);
  }
  const coherence = Math.exp(-time / Math.min(t2, 2 * t1));
  return relaxation(-Math.expm1(-time / t1), coherence, excitedPopulation);
}

/** Z with the chance (1 - sqrt(1 - lambda)) / 2, in a form that keeps its digits when small. */
function phaseDamping(lambda: number): NoiseChannel {
  const chance = lambda / (2 + 2 * Math.sqrt(1 - lambda));
  return pauliMixture(Float64Array.of(1 - chance, 0, 0, chance));
}

function readFixedSize(
  source: Exclude<ChannelSource, SourceOf<'depolarizing'>>,
  path: Path,
): NoiseChannel {
  switch (source.type) {
    case 'pauli':
      return readPauliChannel(source.probabilities, [...path, 'probabilities']);
    case 'pauli-lindblad':
      return readPauliLindblad(source.rates, [...path, 'rates']);
    case 'amplitude-damping':
      return relaxation(source.gamma, Math.sqrt(1 - source.gamma), source.excitedPopulation);
    case 'phase-damping':
      return phaseDamping(source.lambda);
    case 'thermal-relaxation':
      return thermalRelaxation(source, path);
    case 'kraus':
      return readKraus(source.data, [...path, 'data']);
    case 'stinespring':
      return readStinespring(source.data, [...path, 'data']);
    default:
      return readSquareForm(source.type, source.data, [...path, 'data']);
  }
}

/**
 * Checks a source that has passed its schema, and gives the channel for a gate of a given width,
 * always as the same object. Only `depolarizing` takes the gate's width, and so can still refuse it.
 */
export function readChannel(
  source: ChannelSource,
  path: Path,
): (gateQubits: number) => NoiseChannel {
  if (source.type !== 'depolarizing') {
    const channel = readFixedSize(source, path);
    return () => channel;
  }
  const byWidth: NoiseChannel[] = [];
  // One qubit allows the largest p, so what it refuses suits no gate.
  byWidth[1] = depolarizing(source.p, 1, path);
  return (gateQubits) => (byWidth[gateQubits] ??= depolarizing(source.p, gateQubits, path));
}
