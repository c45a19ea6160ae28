import type { GateCall } from '@shotyard/circuit';
import { qubitsUsed } from '../../statevector/compile/compile.ts';
import { ProgramWriter } from '../../statevector/compile/program-writer.ts';
import { Scheduler, type Geometry } from '../../statevector/compile/schedule.ts';
import { EMPTY } from '../../statevector/layout.ts';
import { orderWithout } from '../../statevector/state.ts';
import { callOf, RESETS } from '../channel-steps.ts';
import { wiresOf, zWire, type Layout } from '../wires.ts';
import { stagesOf, type WiredAction } from './stages.ts';
import { TileStore } from './tile-store.ts';
import { isTransfer, type Transfer } from './transfers.ts';

/** `width` is that of the state afterwards. */
type Instruction =
  | { readonly kind: 'passes'; readonly width: number; readonly code: Int32Array }
  | {
      readonly kind: 'wide';
      readonly width: number;
      readonly positions: readonly number[];
      readonly call?: GateCall;
    }
  | { readonly kind: 'drop'; readonly position: number };

export interface CompiledRun {
  readonly instructions: readonly Instruction[];
  readonly tiles: TileStore;
  /** The most positions in use at once. */
  readonly peakWidth: number;
  /** The wire at each position afterwards. */
  readonly order: readonly number[];
}

export interface RunToCompile {
  readonly calls: readonly GateCall[];
  readonly numSlots: number;
  /** The wires that are needed afterwards. Absent means all. */
  readonly kept?: readonly number[];
}

/** New wires hold zeros, which is the maximally mixed state. So a slot enters by a reset. */
function withEntries(calls: readonly GateCall[], { order, ones }: Layout): GateCall[] {
  return qubitsUsed(calls)
    .filter((slot) => !order.includes(zWire(slot)))
    .map((slot) => callOf(RESETS[Number(ones.has(slot))], [slot]))
    .concat(calls);
}

/** The instructions do not depend on the values of parameters, so they serve a whole sweep. */
export function compile(run: RunToCompile, layout: Layout, geometry: Geometry): CompiledRun {
  const { calls, numSlots, kept = wiresOf([...Array(numSlots).keys()]) } = run;
  const order = layout.order.slice();
  const present = order.filter((wire) => wire !== EMPTY);
  const tiles = new TileStore();
  const writer = new ProgramWriter((gate) => tiles.add((gate as WiredAction).action as Transfer));
  const scheduler = new Scheduler(geometry, order, 2 * numSlots, writer);
  const instructions: Instruction[] = [];
  let peakWidth = order.length;

  const schedule = (newWires: number[], gates: WiredAction[]): void => {
    scheduler.schedule({ newWires, gates });
    peakWidth = Math.max(peakWidth, order.length);
    if (gates.length === 0) return;
    const code = new Int32Array(writer.code.splice(0));
    instructions.push({ kind: 'passes', width: order.length, code });
  };

  for (const stage of stagesOf(withEntries(calls, layout), present, kept, 2 * numSlots)) {
    const entering = stage.newWires.slice();
    const waiting: WiredAction[] = [];
    for (const gate of stage.gates) {
      if (isTransfer(gate.action)) {
        waiting.push(gate);
        continue;
      }
      schedule(entering.splice(0), waiting.splice(0));
      const positions = gate.wires.map((wire) => order.indexOf(wire));
      instructions.push({ kind: 'wide', width: order.length, positions, call: gate.action.call });
    }
    schedule(entering, waiting);
    for (const wire of stage.oldWires) {
      const position = order.indexOf(wire);
      instructions.push({ kind: 'drop', position });
      order.splice(0, order.length, ...orderWithout(order, position, geometry.laneBits));
    }
  }
  return { instructions, tiles, peakWidth, order };
}
