const UNITS = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];

/** `1.5 GiB`; past the named units, a power of two. */
export function formatBytes(bytes: number): string {
  if (bytes >= 1024 ** UNITS.length) {
    return Number.isFinite(bytes) ? `2^${Math.round(Math.log2(bytes))} bytes` : 'over 2^1023 bytes';
  }
  const unit = Math.max(0, Math.floor(Math.log2(bytes) / 10));
  return `${Number((bytes / 1024 ** unit).toFixed(1))} ${UNITS[unit]}`;
}
