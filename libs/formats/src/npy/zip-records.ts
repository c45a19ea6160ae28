/** The signatures that begin the records of a ZIP archive. */
export const LOCAL_HEADER = 0x04034b50;
export const CENTRAL_HEADER = 0x02014b50;
export const ZIP64_END = 0x06064b50;
export const ZIP64_LOCATOR = 0x07064b50;
export const END = 0x06054b50;

/** In a field of that width, these say that a ZIP64 record has the value. */
export const MAX_16 = 0xffff;
export const MAX_32 = 0xffffffff;
