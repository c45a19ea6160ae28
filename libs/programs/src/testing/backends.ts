import { statevector, type Abilities, type Backend, type Quote } from '@shotyard/engines';
import { z } from 'zod';

const engine: Backend = statevector;
const defaults = engine.options.parse({});

/** A device with nothing but `sample`, which fails on whatever its abilities rule out. */
export function sampleOnly(abilities: Partial<Abilities> = {}): Backend {
  const { gates = ['u', 'cx'], maxShots = Infinity } = abilities;
  return {
    name: 'device',
    description: 'Only takes shots.',
    kind: 'device',
    abilities: { gates, dynamicCircuits: false, noise: false, ...abilities },
    options: z.strictObject({}),
    maxQubits: () => 20,
    quote(work) {
      if (work.kind !== 'sample') throw new Error(`Asked to quote for ${work.kind}.`);
      return engine.quote(work, defaults);
    },
    sample(request) {
      for (const operation of request.circuit.operations) {
        if (operation.kind === 'gate' && !gates.includes(operation.gate.name)) {
          throw new Error(`Given the gate ${operation.gate.name}.`);
        }
      }
      if (request.rows.some(({ shots }) => shots > maxShots)) throw new Error('Too many shots.');
      return engine.sample({ ...request, options: defaults });
    },
  };
}

/** The state-vector engine under another name, at one price for any work. */
export function priced(name: string, quote: Partial<Quote>, rest: Partial<Backend> = {}): Backend {
  return {
    ...engine,
    name,
    quote: () => ({
      seconds: 1e-4,
      memoryBytes: 1000,
      parallel: false,
      splitShots: false,
      ...quote,
    }),
    ...rest,
  };
}
