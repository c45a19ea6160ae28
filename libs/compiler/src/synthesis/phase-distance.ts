/**
 * The largest difference between entries of two complex arrays, once their phases are aligned.
 * Unlike a fidelity, it is of first order in a wrong angle. NaN if either holds a NaN.
 */
export function distanceUpToPhase(left: Float64Array, right: Float64Array): number {
  let re = 0;
  let im = 0;
  for (let at = 0; at < left.length; at += 2) {
    re += left[at] * right[at] + left[at + 1] * right[at + 1];
    im += left[at] * right[at + 1] - left[at + 1] * right[at];
  }
  const phase = Math.atan2(im, re);
  const cos = Math.cos(phase);
  const sin = Math.sin(phase);
  let largest = 0;
  for (let at = 0; at < left.length; at += 2) {
    const offRe = left[at] * cos - left[at + 1] * sin - right[at];
    const offIm = left[at] * sin + left[at + 1] * cos - right[at + 1];
    largest = Math.max(largest, offRe * offRe + offIm * offIm);
  }
  return Math.sqrt(largest);
}
