/** The share p of the shots, and its standard error sqrt(p (1 - p) / shots). */
export function binomialShare(count: number, shots: number): { share: number; stderr: number } {
  const share = count / shots;
  return { share, stderr: Math.sqrt((share * (1 - share)) / shots) };
}
