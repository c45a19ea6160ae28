import type { DatasetHeader } from '@shotyard/contracts';
import { brickworkAngles } from '../brickwork.ts';

export const SETTING_ARRAYS = ['choices', 'unitaries', 'angles'] as const;

export interface SettingArray {
  readonly name: (typeof SETTING_ARRAYS)[number];
  readonly shape: readonly number[];
}

/** The member of Shotyard's own NPZ that holds a dataset's settings. */
export function settingArrayOf({
  measurement,
  numQubits,
  shape,
  settings,
}: DatasetHeader): SettingArray | undefined {
  const leading = [...shape, settings];
  switch (measurement.kind) {
    case 'bases':
    case 'dilation':
      return { name: 'choices', shape: [...leading, numQubits] };
    case 'unitaries':
      return { name: 'unitaries', shape: [...leading, numQubits, 2, 2] };
    case 'brickwork':
      return { name: 'angles', shape: [...leading, brickworkAngles(numQubits, measurement.depth)] };
    case 'unknown':
      return undefined;
  }
}

/** `width` is the number of bytes in a shot. */
export function outcomesShape(
  { shape, settings, shotsPerSetting }: DatasetHeader,
  width: number,
): number[] {
  return [...shape, settings, shotsPerSetting, width];
}
