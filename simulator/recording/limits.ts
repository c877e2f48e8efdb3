/** The limit for a file, both packed and unpacked. */
export const MAX_SOURCE_BYTES = 256 * 1024 * 1024;
