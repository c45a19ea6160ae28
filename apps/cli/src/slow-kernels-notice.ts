export function slowKernelsNotice(reason: string): string {
  return (
    `Shotyard will compute with its TypeScript kernels, which are slower: ${reason}. ` +
    'It builds the native ones by itself once a C++17 compiler is installed.'
  );
}
