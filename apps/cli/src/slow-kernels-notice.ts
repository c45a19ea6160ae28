export function slowKernelsNotice(reason: string): string {
  return (
    `Shotyard will compute with its TypeScript kernels, which are slower: ${reason}. ` +
    'It builds the native ones by itself once it finds a C++17 compiler and may write to its installation.'
  );
}
