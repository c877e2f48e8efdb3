import { MAX_INTEGER } from "../../agent/base/integers.js";

/** What a Counter32 shows of a count. As a number, a large count would have lost its low bits. */
export const toCounter32 = (count: bigint): number => Number(BigInt.asUintN(32, count));

/** What an Integer32 shows of a measurement. Nothing, if a part of it was not to be had. */
export function toInteger32(value: number): number | undefined {
  return Number.isFinite(value) ? Math.min(Math.max(Math.round(value), 0), MAX_INTEGER) : undefined;
}
