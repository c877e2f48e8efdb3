/** The greatest Integer32. */
export const MAX_INTEGER = 2 ** 31 - 1;

/** Counts from 1 and starts over at `MAX_INTEGER`, as some peers hold IDs in signed integers. */
export function nextId(last: number): number {
  return (last % MAX_INTEGER) + 1;
}
