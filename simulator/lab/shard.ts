import { InputError } from "../../support/errors.js";

/** Whether a device, by its number, is among those that this process serves. */
export type Shard = (number: number) => boolean;

/**
 * `K/N` takes every Nth device from the Kth on. 0 stands for N, so that people can count from 1 and
 * a StatefulSet from 0.
 */
export function parseShard(text = "1/1"): Shard {
  const [share = NaN, shares = NaN] =
    /^(\d{1,9})\/(\d{1,9})$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (!(shares > 0 && share <= shares)) {
    throw new InputError("a shard is K/N, such as 1/4, with K from 1 to N or from 0 to N - 1");
  }
  return (number) => number % shares === share % shares;
}
