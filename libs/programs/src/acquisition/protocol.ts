import type { Measurement } from '@shotyard/contracts';
import type { Block, Range } from '@shotyard/datasets';
import type { RandomStream } from '@shotyard/linalg';

/** How a program chooses its settings. */
export interface Protocol {
  readonly measurement: Measurement;
  readonly settings: number;
  readonly shotsPerSetting: number;
  /** The settings, if they are not to be drawn. */
  readonly given?: {
    readonly random: boolean;
    /** Writes those of the range into an empty block. */
    fill(block: Block, range: Range): Promise<void> | void;
  };
}

export interface Run {
  /** The circuit's parameters. */
  readonly values: Float64Array;
  readonly random: RandomStream;
  readonly threads: number;
}
