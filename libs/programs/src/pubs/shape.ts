import { InputError, LIMITS, type Path } from '@shotyard/contracts';
import { product } from '@shotyard/linalg';

export type Shape = readonly number[];

export function sizeOf(shape: Shape): number {
  return product(shape);
}

export function formatShape(shape: Shape): string {
  return `[${shape.join(', ')}]`;
}

/** With axes of length 1 in front. */
export function padShape(shape: Shape, axes: number): Shape {
  return [...new Array<number>(axes - shape.length).fill(1), ...shape];
}

/** NumPy's rule: aligned at their ends, two axes must be equal, or one of them 1. */
export function broadcastShapes(first: Shape, second: Shape): Shape | undefined {
  const axes = Math.max(first.length, second.length);
  const [left, right] = [padShape(first, axes), padShape(second, axes)];
  const agree = left.every((axis, i) => axis === right[i] || axis === 1 || right[i] === 1);
  return agree ? left.map((axis, i) => (axis === 1 ? right[i] : axis)) : undefined;
}

/** The steps through a row-major array along each of `axes` axes; 0 where it is broadcast. */
export function stridesOf(shape: Shape, axes: number): number[] {
  return padShape(shape, axes).map((axis, i, padded) =>
    axis === 1 ? 0 : sizeOf(padded.slice(i + 1)),
  );
}

/** Where element `index` of `shape`, counted row-major, lies in an array with these strides. */
export function offsetOf(index: number, shape: Shape, strides: readonly number[]): number {
  let offset = 0;
  let rest = index;
  for (let axis = shape.length - 1; axis > 0; axis--) {
    offset += (rest % shape[axis]) * strides[axis];
    rest = Math.floor(rest / shape[axis]);
  }
  return shape.length > 0 ? offset + rest * strides[0] : 0;
}

export function checkElements(shape: Shape, path: Path): void {
  const size = sizeOf(shape);
  if (size >= 1 && size <= LIMITS.pubElements) return;
  const allowed = `A PUB has 1 to ${LIMITS.pubElements} elements`;
  throw InputError.at(path, `${allowed}, but the shape ${formatShape(shape)} has ${size}.`);
}
