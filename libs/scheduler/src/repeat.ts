/** Calls `work` again and again, with a pause after each call. Returns the function that stops it. */
export function repeat(
  pauseMs: number,
  work: () => Promise<void>,
  onError: (error: unknown) => void,
): () => void {
  let stopped = false;
  const turn = (): void => {
    void work()
      .catch((error) => stopped || onError(error))
      .finally(() => stopped || timer.refresh());
  };
  const timer = setTimeout(turn, pauseMs);
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
